#include "common/metadata.h"

#include <gexiv2/gexiv2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "common/origin.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kCommentParasite = "gimp-comment";

// OpenImageIO keeps the data window and the names of channels under such keys.
constexpr const char* kLayoutKeys = "oiio:";

// GIMP adds these to any image that has metadata, and keeps them up to date by itself.
constexpr std::array kAutomaticTags = {
    "Exif.Image.ImageWidth",      "Exif.Image.ImageLength", "Exif.Image.BitsPerSample",
    "Exif.Image.XResolution",     "Exif.Image.YResolution", "Exif.Image.ResolutionUnit",
    "Exif.Image.Orientation",     "Exif.Photo.ColorSpace",  "Exif.Photo.PixelXDimension",
    "Exif.Photo.PixelYDimension", "Xmp.tiff.Orientation",   "Xmp.exif.ColorSpace"};

bool IsAutomatic(const std::string& tag) {
  return std::find(kAutomaticTags.begin(), kAutomaticTags.end(), tag) != kAutomaticTags.end();
}

GExiv2Metadata* Tags(const Object<GimpMetadata>& metadata) {
  return GEXIV2_METADATA(metadata.get());
}

std::string TagValue(GExiv2Metadata* tags, const std::string& tag) {
  return TakeString(gexiv2_metadata_try_get_tag_string(tags, tag.c_str(), nullptr));
}

// Every XMP tag that is not automatic, with its value.
std::string XmpListing(const Object<GimpMetadata>& metadata) {
  std::string listing;
  if (metadata) {
    for (const std::string& tag : TakeStrings(gexiv2_metadata_get_xmp_tags(Tags(metadata)))) {
      if (!IsAutomatic(tag)) {
        listing.append(tag).append("=").append(TagValue(Tags(metadata), tag)).append("\n");
      }
    }
  }
  return listing;
}

void ImportXmp(const Object<GimpMetadata>& metadata, const std::vector<uint8_t>& xmp) {
  // A packet that GIMP cannot parse is still written back, so failure needs no message.
  gimp_metadata_set_from_xmp(metadata.get(), xmp.data(), static_cast<gint>(xmp.size()), nullptr);
  // Exiv2 makes these up from the XMP.
  gexiv2_metadata_clear_exif(Tags(metadata));
  gexiv2_metadata_clear_iptc(Tags(metadata));
}

// Not gimp_metadata_set_from_exif, which stops at JPEG's 64 KiB.
void ImportExif(const Object<GimpMetadata>& metadata, const std::vector<uint8_t>& exif) {
  const Object<GExiv2Metadata> parsed(gexiv2_metadata_new());
  ErrorSlot error;
  if (gexiv2_metadata_from_app1_segment(parsed.get(), exif.data(), static_cast<glong>(exif.size()),
                                        error.out()) == 0) {
    g_message("The Exif data is unreadable and was left out: %s", error.message());
    return;
  }
  for (const std::string& tag : TakeStrings(gexiv2_metadata_get_exif_tags(parsed.get()))) {
    gexiv2_metadata_try_set_tag_string(Tags(metadata), tag.c_str(),
                                       TagValue(parsed.get(), tag).c_str(), nullptr);
  }
}

// GIMP expresses the shape of a pixel as two resolutions.
void ImportResolution(host::Image image, GimpMetadata* metadata, const std::string* aspect_text) {
  double across = 0;
  double down = 0;
  if (gimp_metadata_get_resolution(metadata, &across, &down, nullptr) == 0) {
    gimp_image_get_resolution(image, &across, &down);
  }
  if (aspect_text != nullptr) {
    down = across * g_ascii_strtod(aspect_text->c_str(), nullptr);
  }
  if (down >= GIMP_MIN_RESOLUTION && down <= GIMP_MAX_RESOLUTION) {
    gimp_image_set_resolution(image, across, down);
  }
}

std::vector<uint8_t> ExportExif(host::Image image, GExiv2Metadata* tags, bool even_if_automatic) {
  const std::vector<std::string> names = TakeStrings(gexiv2_metadata_get_exif_tags(tags));
  if (!even_if_automatic && std::all_of(names.begin(), names.end(), IsAutomatic)) {
    return {};
  }
  const GeglRectangle canvas = host::CanvasBounds(image);
  for (const std::string& tag : names) {
    // The thumbnail shows the image as it was before it was edited.
    if (tag.starts_with("Exif.Thumbnail.") ||
        gimp_metadata_is_tag_supported(tag.c_str(), "image/jpeg") == 0) {
      gexiv2_metadata_try_clear_tag(tags, tag.c_str(), nullptr);
    } else if (tag == "Exif.Photo.PixelXDimension") {
      gexiv2_metadata_try_set_tag_long(tags, tag.c_str(), canvas.width, nullptr);
    } else if (tag == "Exif.Photo.PixelYDimension") {
      gexiv2_metadata_try_set_tag_long(tags, tag.c_str(), canvas.height, nullptr);
    }
  }
  const Owned<GBytes, g_bytes_unref> exif(
      gexiv2_metadata_get_exif_data(tags, GEXIV2_BYTE_ORDER_LITTLE, nullptr));
  if (!exif) {
    g_message("The Exif data could not be written and was left out.");
    return {};
  }
  gsize size = 0;
  const auto* data = static_cast<const uint8_t*>(g_bytes_get_data(exif.get(), &size));
  return {data, data + size};
}

// GIMP drops the namespaces that it does not know, so the file's own packet is kept while it holds.
std::vector<uint8_t> ExportXmp(host::Image image, const Object<GimpMetadata>& metadata,
                               const Origin& origin, uint32_t orientation) {
  const std::string listing = XmpListing(metadata);
  const std::vector<uint8_t>& original = origin.metadata.xmp;
  const std::string_view text(reinterpret_cast<const char*>(original.data()), original.size());
  const bool turned = std::max(orientation, 1U) != std::max(origin.metadata.orientation, 1U);
  if (Digest(listing) == origin.xmp_digest &&
      !(turned && text.find("tiff:Orientation") != std::string_view::npos)) {
    return original;
  }
  if (listing.empty()) {
    return {};
  }
  const std::string packet = host::WriteXmp(image, metadata.get());
  if (packet.empty()) {
    g_message("The XMP data could not be written and was left out.");
  }
  return {packet.begin(), packet.end()};
}

void ExportPixelAspect(host::Image image, Metadata& metadata) {
  double across = 1;
  double down = 1;
  gimp_image_get_resolution(image, &across, &down);
  const double aspect = down / across;
  const std::string* old_text = metadata.FindText(BELLEVUE_TEXT_PIXEL_ASPECT);
  const double old_aspect = old_text != nullptr ? g_ascii_strtod(old_text->c_str(), nullptr) : 1;
  constexpr double kTolerance = 1e-4;
  if (std::abs(aspect - old_aspect) < kTolerance) {
    return;
  }
  std::erase_if(metadata.texts,
                [](const auto& text) { return text.first == BELLEVUE_TEXT_PIXEL_ASPECT; });
  if (std::abs(aspect - 1) >= kTolerance) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    metadata.texts.emplace_back(BELLEVUE_TEXT_PIXEL_ASPECT,
                                g_ascii_formatd(text, sizeof(text), "%g", aspect));
  }
}

}  // namespace

void ImportMetadata(host::Image image, const Metadata& metadata, bool interactive) {
  if (const std::string* comment = metadata.FindText(BELLEVUE_TEXT_DESCRIPTION)) {
    const std::string valid = TakeString(g_utf8_make_valid(comment->c_str(), -1));
    gimp_image_attach_parasite(image, NewTextParasite(kCommentParasite, valid).get());
  }
  const Object<GimpMetadata> imported(gimp_metadata_new());
  if (!metadata.xmp.empty()) {
    ImportXmp(imported, metadata.xmp);
  }
  if (!metadata.exif.empty()) {
    ImportExif(imported, metadata.exif);
  }
  if (metadata.orientation != 0) {
    gexiv2_metadata_try_set_orientation(
        Tags(imported), static_cast<GExiv2Orientation>(metadata.orientation), nullptr);
  }
  ImportResolution(image, imported.get(), metadata.FindText(BELLEVUE_TEXT_PIXEL_ASPECT));
  host::AttachMetadata(image, imported.get(), interactive);
}

Metadata ExportMetadata(host::Image image) {
  const Origin origin = FindOrigin(image).value_or(Origin{});
  const Object<GimpMetadata> held(gimp_image_get_metadata(image));
  Metadata metadata;
  if (held) {
    const GExiv2Orientation orientation = gexiv2_metadata_try_get_orientation(Tags(held), nullptr);
    metadata.orientation = orientation > GEXIV2_ORIENTATION_NORMAL ? orientation : 0;
    metadata.exif = ExportExif(image, Tags(held), origin.had_exif);
  }
  metadata.xmp = ExportXmp(image, held, origin, metadata.orientation);

  const std::string comment =
      ParasiteText(Parasite(gimp_image_get_parasite(image, kCommentParasite)));
  if (!comment.empty()) {
    metadata.texts.emplace_back(BELLEVUE_TEXT_DESCRIPTION,
                                TakeString(g_utf8_make_valid(comment.c_str(), -1)));
  }
  const bool reshaped = origin.shape_digest != ShapeDigest(image);
  for (const auto& text : origin.metadata.texts) {
    if (!(reshaped && text.first.starts_with(kLayoutKeys))) {
      metadata.texts.push_back(text);
    }
  }
  ExportPixelAspect(image, metadata);
  return metadata;
}

bool IsRemark(const std::string& key) {
  return key != BELLEVUE_TEXT_PIXEL_ASPECT && !key.starts_with(kLayoutKeys);
}

std::string XmpDigest(host::Image image) {
  return Digest(XmpListing(Object<GimpMetadata>(gimp_image_get_metadata(image))));
}

}  // namespace bellevue::gimp
