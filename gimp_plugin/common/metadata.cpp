#include "common/metadata.h"

#include <bellevue/attributes.h>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "common/colour.h"
#include "common/gexiv2_names.h"
#include "common/new_image.h"
#include "common/origin.h"
#include "common/typed_attributes.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kCommentParasite = "gimp-comment";
// The resolution on opening, then a line "tag=value" for each automatic tag that the Exif had.
constexpr const char* kOpenedParasite = "bellevue-as-opened";

// OpenImageIO keeps the data window and the names of channels under such keys.
constexpr const char* kLayoutKeys = "oiio:";

constexpr double kMetresPerInch = 0.0254;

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

// Not gimp_metadata_set_from_exif, which stops at JPEG's 64 KiB. Returns the automatic tags' lines.
std::string ImportExif(const Object<GimpMetadata>& metadata, const std::vector<uint8_t>& exif) {
  const Object<GExiv2Metadata> parsed(gexiv2_metadata_new());
  ErrorSlot error;
  if (gexiv2_metadata_from_app1_segment(parsed.get(), exif.data(), static_cast<glong>(exif.size()),
                                        error.out()) == 0) {
    g_message("The Exif data is unreadable and was left out: %s", error.message());
    return {};
  }
  std::string automatic;
  for (const std::string& tag : TakeStrings(gexiv2_metadata_get_exif_tags(parsed.get()))) {
    gexiv2_metadata_try_set_tag_string(Tags(metadata), tag.c_str(),
                                       TagValue(parsed.get(), tag).c_str(), nullptr);
    if (IsAutomatic(tag)) {
      automatic.append(tag).append("=").append(TagValue(parsed.get(), tag)).append("\n");
    }
  }
  return automatic;
}

std::string ResolutionLine(host::Image image) {
  double across = 0;
  double down = 0;
  gimp_image_get_resolution(image, &across, &down);
  return FormatNumbers({across, down}, 6) + "\n";  // An XCF file keeps single precision.
}

// Empty unless the image came from a Bellevue file.
std::string AsOpened(host::Image image) {
  return ParasiteText(Parasite(gimp_image_get_parasite(image, kOpenedParasite)));
}

// Takes out the tags that GIMP has added to a file's Exif, and undoes its rounding of the
// resolution.
void RestoreAutomaticTags(host::Image image, GExiv2Metadata* tags) {
  const std::string opened = AsOpened(image);
  const bool same_resolution = opened.starts_with(ResolutionLine(image));
  for (const std::string tag : kAutomaticTags) {
    const bool resolution = tag.find("Resolution") != std::string::npos;
    if (opened.empty() || !tag.starts_with("Exif.") || (resolution && !same_resolution)) {
      continue;
    }
    if (const size_t line = opened.find("\n" + tag + "="); line == std::string::npos) {
      gexiv2_metadata_try_clear_tag(tags, tag.c_str(), nullptr);
    } else if (resolution) {
      const size_t start = line + tag.size() + 2;
      const std::string value = opened.substr(start, opened.find('\n', start) - start);
      gexiv2_metadata_try_set_tag_string(tags, tag.c_str(), value.c_str(), nullptr);
    }
  }
}

// GIMP expresses the shape of a pixel as two resolutions.
void ImportResolution(host::Image image, GimpMetadata* imported, const Metadata& metadata) {
  double across = 0;
  double down = 0;
  if (gimp_metadata_get_resolution(imported, &across, &down, nullptr) == 0) {
    across = down = kAssumedPerInch;
  }
  // If the Exif says the same, it says it more exactly.
  const double stated = FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE) * kMetresPerInch;
  if (stated > 0 && std::abs(stated - across) > kMetresPerInch) {
    across = down = stated;
  }
  if (const double aspect = FindPositive(metadata, BELLEVUE_TEXT_PIXEL_ASPECT); aspect > 0) {
    down = across * aspect;
  }
  if (std::min(across, down) >= GIMP_MIN_RESOLUTION &&
      std::max(across, down) <= GIMP_MAX_RESOLUTION) {
    gimp_image_set_resolution(image, across, down);
  }
}

std::vector<uint8_t> ExportExif(host::Image image, GExiv2Metadata* tags, bool even_if_automatic) {
  RestoreAutomaticTags(image, tags);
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

// The opened file's texts stay as they are for as long as they are true.
void ExportResolution(host::Image image, Metadata& metadata) {
  if (AsOpened(image).starts_with(ResolutionLine(image))) {
    return;
  }
  constexpr double kTolerance = 1e-4;
  double across = 1;
  double down = 1;
  gimp_image_get_resolution(image, &across, &down);
  const double aspect = down / across;
  const double old_aspect = FindPositive(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);
  if (std::abs(aspect - (old_aspect > 0 ? old_aspect : 1)) >= kTolerance) {
    EraseText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT);
    if (std::abs(aspect - 1) >= kTolerance) {
      SetText(metadata, BELLEVUE_TEXT_PIXEL_ASPECT, FormatNumbers({aspect}, 6));
    }
  }
  const double per_metre = std::max(std::round(across / kMetresPerInch), 1.0);
  const double old_per_metre = FindPositive(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE);
  if (old_per_metre > 0 ? std::abs(per_metre - old_per_metre) > 1
                        : std::abs(across - kAssumedPerInch) >= kTolerance) {
    SetText(metadata, BELLEVUE_TEXT_PIXELS_PER_METRE, FormatNumbers({per_metre}));
  }
}

void ReportWhatIsShownAmiss(host::Image image, const Metadata& metadata) {
  if (metadata.icc.empty() && !CanShowColor(metadata)) {
    g_message(
        "GIMP has no profile for this colour space (%s), and shows it as sRGB. An export to "
        "Bellevue keeps it.",
        ColorName(metadata).c_str());
  }
  const bool alpha = gimp_drawable_has_alpha(host::Drawable(host::Layers(image).front())) != 0;
  const Image layout(1, 1, (host::BaseType(image) == GIMP_GRAY ? 1 : 3) + (alpha ? 1 : 0));
  if (const std::string name = DataChannelName(layout, metadata); !name.empty()) {
    g_message(
        "The last channel, %s, is not alpha, but GIMP can show it only as such. An export to "
        "Bellevue keeps its meaning.",
        TakeString(g_utf8_make_valid(name.c_str(), -1)).c_str());
  }
}

// The export decides these, by what it does to the samples.
bool DescribesSamples(const std::string& key) {
  return IsColorKey(key) || key == BELLEVUE_TEXT_ALPHA_EXPONENT;
}

}  // namespace

void ImportMetadata(host::Image image, const Metadata& metadata, bool interactive) {
  ReportWhatIsShownAmiss(image, metadata);
  if (const std::string* comment = metadata.FindText(BELLEVUE_TEXT_DESCRIPTION)) {
    const std::string valid = TakeString(g_utf8_make_valid(comment->c_str(), -1));
    gimp_image_attach_parasite(image, NewTextParasite(kCommentParasite, valid).get());
  }
  const Object<GimpMetadata> imported(gimp_metadata_new());
  if (!metadata.xmp.empty()) {
    ImportXmp(imported, metadata.xmp);
  }
  const std::string automatic = metadata.exif.empty() ? "" : ImportExif(imported, metadata.exif);
  if (metadata.orientation != 0) {
    gexiv2_metadata_try_set_orientation(
        Tags(imported), static_cast<GExiv2Orientation>(metadata.orientation), nullptr);
  }
  ImportResolution(image, imported.get(), metadata);
  gimp_image_attach_parasite(
      image, NewTextParasite(kOpenedParasite, ResolutionLine(image) + automatic).get());
  host::AttachMetadata(image, imported.get(), interactive);
}

uint32_t OrientationOf(host::Image image) {
  const Object<GimpMetadata> held(gimp_image_get_metadata(image));
  const GExiv2Orientation orientation =
      held ? gexiv2_metadata_try_get_orientation(Tags(held), nullptr) : GEXIV2_ORIENTATION_NORMAL;
  return orientation > GEXIV2_ORIENTATION_NORMAL ? orientation : 0;
}

Metadata ExportMetadata(host::Image image) {
  const Origin origin = FindOrigin(image).value_or(Origin{});
  const Object<GimpMetadata> held(gimp_image_get_metadata(image));
  Metadata metadata;
  if (held) {
    metadata.orientation = OrientationOf(image);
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
    const bool window =
        text.first == BELLEVUE_TEXT_ORIGIN || text.first == BELLEVUE_TEXT_DISPLAY_WINDOW;
    if (!(reshaped && window) && !DescribesSamples(text.first)) {
      metadata.texts.push_back(text);
    }
  }
  CopyAttachment(origin.metadata, BELLEVUE_ATTACHMENT_PNG_CHUNKS, metadata);
  CopyAttachment(origin.metadata, BELLEVUE_ATTACHMENT_ATTRIBUTES, metadata);
  DropUntrueAttributes({.shape = reshaped,
                        .colour = origin.profile_digest != ProfileDigest(image),
                        .resolution = !AsOpened(image).starts_with(ResolutionLine(image))},
                       metadata);
  ExportResolution(image, metadata);
  return metadata;
}

bool IsRemark(const std::string& key) {
  return key != BELLEVUE_TEXT_PIXEL_ASPECT && key != BELLEVUE_TEXT_PIXELS_PER_METRE &&
         key != BELLEVUE_TEXT_PIXELS_PER_UNIT && !DescribesSamples(key) &&
         !key.starts_with(kLayoutKeys);
}

std::string XmpDigest(host::Image image) {
  return Digest(XmpListing(Object<GimpMetadata>(gimp_image_get_metadata(image))));
}

}  // namespace bellevue::gimp
