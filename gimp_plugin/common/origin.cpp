// The parasite is a Bellevue file of one pixel: that format already holds settings and metadata,
// is checked when read, and stays readable in old XCF files. Its first texts are the other fields.
#include "common/origin.h"

#include <cstring>

namespace bellevue::gimp {
namespace {

constexpr const char* kOriginParasite = "bellevue-origin";
constexpr size_t kFieldCount = 5;

}  // namespace

void AttachOrigin(host::Image image, const Origin& origin) {
  Metadata metadata = origin.metadata;
  metadata.texts.insert(metadata.texts.begin(), {{"path", origin.path_digest},
                                                 {"profile", origin.profile_digest},
                                                 {"xmp", origin.xmp_digest},
                                                 {"shape", origin.shape_digest},
                                                 {"exif", origin.had_exif ? "yes" : "no"}});
  Image one_pixel(1, 1, 2);
  one_pixel.premultiplied = origin.premultiplied ? 1 : 0;
  const uint8_t clear[2] = {};
  const std::vector<uint8_t> file = Encode(one_pixel, clear, origin.settings, metadata);
  const Parasite parasite(gimp_parasite_new(kOriginParasite, GIMP_PARASITE_PERSISTENT,
                                            static_cast<guint32>(file.size()), file.data()));
  gimp_image_attach_parasite(image, parasite.get());
}

std::optional<Origin> FindOrigin(host::Image image) {
  const Parasite parasite(gimp_image_get_parasite(image, kOriginParasite));
  if (!parasite) {
    return std::nullopt;
  }
  Origin origin;
  try {
    const Decoder decoder(parasite->data, parasite->size);
    origin.settings = decoder.settings();
    origin.premultiplied = decoder.image().premultiplied != 0;
    origin.metadata = decoder.metadata();
  } catch (const Error&) {
    return std::nullopt;  // From a damaged XCF file, which must not stand in the way of exporting.
  }
  auto& texts = origin.metadata.texts;
  if (texts.size() < kFieldCount) {
    return std::nullopt;
  }
  origin.path_digest = texts[0].second;
  origin.profile_digest = texts[1].second;
  origin.xmp_digest = texts[2].second;
  origin.shape_digest = texts[3].second;
  origin.had_exif = texts[4].second == "yes";
  texts.erase(texts.begin(), texts.begin() + kFieldCount);
  return origin;
}

std::string Digest(std::string_view data) {
  return TakeString(g_compute_checksum_for_data(
      G_CHECKSUM_SHA256, reinterpret_cast<const guchar*>(data.data()), data.size()));
}

std::string PathDigest(const std::string& path) {
  return Digest(TakeString(g_canonicalize_filename(path.c_str(), nullptr)));
}

std::string ShapeDigest(host::Image image) {
  const GeglRectangle canvas = host::CanvasBounds(image);
  return std::to_string(canvas.width) + "x" + std::to_string(canvas.height) +
         (host::BaseType(image) == GIMP_GRAY ? " grey" : " colour");
}

std::string ParasiteText(const Parasite& parasite) {
  if (!parasite || parasite->data == nullptr) {
    return {};
  }
  const auto* text = static_cast<const char*>(parasite->data);
  return {text, strnlen(text, parasite->size)};
}

Parasite NewTextParasite(const char* name, const std::string& text) {
  return Parasite(gimp_parasite_new(name, GIMP_PARASITE_PERSISTENT,
                                    static_cast<guint32>(text.size() + 1), text.c_str()));
}

}  // namespace bellevue::gimp
