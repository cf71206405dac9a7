#include "common/load.h"

#include <bellevue/attributes.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "common/colour.h"
#include "common/files.h"
#include "common/metadata.h"
#include "common/new_image.h"
#include "common/opened_frame.h"
#include "common/origin.h"
#include "common/shown_channels.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kLayerName = "Background";

Origin DescribeOrigin(host::Image image, const std::string& path, const Decoder& decoder,
                      Metadata metadata) {
  Origin origin;
  origin.settings = decoder.settings();
  origin.premultiplied = decoder.frame().premultiplied;
  origin.had_exif = !metadata.exif.empty();
  origin.path_digest = PathDigest(path);
  origin.profile_digest = ProfileDigest(image);
  origin.xmp_digest = XmpDigest(image);
  origin.shape_digest = ShapeDigest(image);
  metadata.exif.clear();
  // Any other may describe the very pixels, as the record of a TGA's bytes does.
  std::erase_if(metadata.attachments, [](const Attachment& attachment) {
    return attachment.name != "assumed-color-space" && attachment.name != "png-chunks" &&
           attachment.name != BELLEVUE_ATTACHMENT_ATTRIBUTES;
  });
  if (Object<GimpColorProfile>(gimp_image_get_color_profile(image))) {
    metadata.icc.clear();
  }
  const auto comment =
      std::find_if(metadata.texts.begin(), metadata.texts.end(),
                   [](const auto& text) { return text.first == BELLEVUE_TEXT_DESCRIPTION; });
  if (comment != metadata.texts.end()) {
    metadata.texts.erase(comment);
  }
  origin.metadata = std::move(metadata);
  return origin;
}

// Exif's eight orientations: 5 to 8 lie on their side.
void TurnUpright(host::Image image, uint32_t orientation) {
  if (orientation >= 5) {
    gimp_image_rotate(image, host::kClockwise);
  }
  if (orientation == 2 || orientation == 3 || orientation == 5 || orientation == 8) {
    gimp_image_flip(image, GIMP_ORIENTATION_HORIZONTAL);
  }
  if (orientation == 3 || orientation == 4 || orientation == 7 || orientation == 8) {
    gimp_image_flip(image, GIMP_ORIENTATION_VERTICAL);
  }
}

// As it holds for those channels.
Metadata MetadataOfShown(const ShownChannels& channels, const Decoder& decoder) {
  Metadata metadata = decoder.metadata();
  if (channels.needs_file) {
    std::erase_if(metadata.texts, [](const auto& text) { return IsChannelKey(text.first); });
  }
  if (channels.layout.floating() && StatesNoCurve(metadata)) {
    metadata.color_space = "Linear";
  }
  return metadata;
}

void ReportWhatIsNotShown(const Decoder& decoder, const ShownChannels& channels) {
  const Frame frame = decoder.named_frame();
  if (!channels.hidden.empty()) {
    g_message(
        "GIMP shows %s of this file, but not %s. An export to Bellevue keeps those as they are, "
        "unless the image changes its size.",
        ListOfNames(ChannelNames(frame, channels.shown)).c_str(),
        ListOfNames(ChannelNames(frame, channels.hidden)).c_str());
  }
  constexpr uint32_t kLightLost =
      BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA | BELLEVUE_EFFECT_LIGHT_HIDDEN;
  if ((decoder.effects() & kLightLost) == 0 || !decoder.settings().lossless()) {
    return;
  }
  g_message("This premultiplied image has %s",
            channels.needs_file
                ? "light in clear pixels, which GIMP cannot show. An export to Bellevue keeps it "
                  "only in pixels that are left untouched."
                : "colours brighter than their alpha, which GIMP cannot hold. Exporting it will "
                  "lose that light.");
}

host::Image HandOver(NewImage& opened) {
  gimp_image_undo_enable(opened.image());
  gimp_image_clean_all(opened.image());
  opened.Release();
  return opened.image();
}

}  // namespace

host::Image Load(const std::string& path, bool interactive) {
  gimp_progress_init_printf("Opening '%s'", gimp_filename_to_utf8(path.c_str()));
  Decoder decoder = OpenDecoder(path);
  const ShownChannels channels(decoder);
  const Layout& layout = channels.layout;
  const Metadata metadata = MetadataOfShown(channels, decoder);
  NewImage opened(layout, metadata, kLayerName);

  const uint32_t band_rows = std::min(BandRows(layout), layout.height);
  std::vector<uint8_t> band(layout.row_bytes() * band_rows);
  for (uint32_t row = 0; row < layout.height; row += band_rows) {
    const uint32_t count = std::min(band_rows, layout.height - row);
    decoder.ReadRows(row, count, band.data());
    opened.WriteRows(row, count, band.data());
    gimp_progress_update(static_cast<double>(row + count) / layout.height);
  }

  if (!opened.profile_problem().empty()) {
    g_message("The colour profile is not used: %s", opened.profile_problem().c_str());
  }
  ReportWhatIsNotShown(decoder, channels);
  if (channels.needs_file) {
    OpenedFrame::Remember(opened.image(), path);
  }
  ImportMetadata(opened.image(), metadata, interactive);
  AttachOrigin(opened.image(), DescribeOrigin(opened.image(), path, decoder, metadata));
  return HandOver(opened);
}

Thumbnail LoadThumbnail(const std::string& path, int size) {
  Decoder decoder = OpenDecoder(path);
  const Image& full = decoder.image();
  const ShownChannels channels(decoder, std::max(size, 1));
  const Metadata metadata = MetadataOfShown(channels, decoder);
  NewImage opened(channels.layout, metadata, kLayerName);
  opened.WriteRows(0, channels.layout.height, decoder.ReadView().data());
  TurnUpright(opened.image(), metadata.orientation);
  const bool sideways = metadata.orientation >= 5;
  return {HandOver(opened), static_cast<int>(sideways ? full.height : full.width),
          static_cast<int>(sideways ? full.width : full.height), LayerType(channels.layout)};
}

bool IsLookalikeTga(const std::string& path) {
  constexpr size_t kIdOffset = 18;
  constexpr char kSignature[] = "BELLEVUE";
  const std::vector<uint8_t> head = ReadHead(path);
  return head.size() >= kIdOffset + sizeof(kSignature) &&
         std::memcmp(&head[kIdOffset], kSignature, sizeof(kSignature)) == 0 &&
         !Recognize(head.data(), head.size());
}

}  // namespace bellevue::gimp
