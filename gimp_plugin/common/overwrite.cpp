#include "common/overwrite.h"

#include <bellevue/attributes.h>
#include <bellevue/channels.hpp>

#include <optional>
#include <stdexcept>
#include <vector>

#include "common/files.h"
#include "common/metadata.h"
#include "common/opened_frame.h"
#include "common/origin.h"
#include "common/shown_channels.h"

namespace bellevue::gimp {
namespace {

bool HoldsBellevue(const std::string& path) {
  const std::vector<uint8_t> head = ReadHead(path);
  return !head.empty() && Recognize(head.data(), head.size());
}

std::optional<Origin> OriginAt(host::Image image, const std::string& path) {
  std::optional<Origin> origin = FindOrigin(image);
  return origin && origin->path_digest == PathDigest(path) ? origin : std::nullopt;
}

void FollowFile(const std::string& path, Choices& choices) {
  const Decoder file = OpenDecoder(path);
  const Metadata metadata = file.metadata();
  choices.settings = file.settings();
  choices.premultiplied = file.frame().premultiplied;
  choices.include_exif |=
      !metadata.exif.empty() || metadata.FindAttachment(BELLEVUE_ATTACHMENT_ATTRIBUTES) != nullptr;
  choices.include_xmp |= !metadata.xmp.empty();
  choices.include_color_profile |= !metadata.icc.empty();
  for (const auto& text : metadata.texts) {
    choices.include_comment |= IsRemark(text.first);
  }
}

bool NamesChannelsOf(host::Image image, const std::string& target, const std::string& names) {
  try {
    return !names.empty() &&
           !MatchChannels(OpenDecoder(OpenedFrame::PathOf(image, target)).frame(), names).empty();
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace

bool RoutesTga() {
  const std::string value = TakeString(gimp_gimprc_query("bellevue-route-tga"));
  return g_ascii_strcasecmp(value.c_str(), "no") != 0;
}

bool TargetIsBellevue(host::Image image, const std::string& path) {
  return g_file_test(path.c_str(), G_FILE_TEST_EXISTS) != 0 ? HoldsBellevue(path)
                                                            : OriginAt(image, path).has_value();
}

std::vector<std::string> HiddenChannelsAt(const std::string& path) {
  try {
    Decoder decoder = OpenDecoder(path);
    return ChannelNames(decoder.frame(), ShownChannels(decoder).hidden);
  } catch (const std::runtime_error&) {
    return {};  // A damaged file must not stand in the way of replacing it.
  }
}

Choices ChoicesForTarget(const Choices& remembered, host::Image image, const std::string& path) {
  Choices choices = remembered;
  choices.include_exif &= gimp_export_exif() != 0;
  choices.include_xmp &= gimp_export_xmp() != 0;
  choices.include_color_profile &= gimp_export_color_profile() != 0;
  choices.include_comment &= host::ExportsComments();
  // These belong to a file, and would make the next one inexact.
  choices.premultiplied = false;
  choices.settings.discard_hidden = 0;
  // The names were remembered for an image's own layers, or for those of another.
  if (!NamesChannelsOf(image, path, choices.exact_channels)) {
    choices.exact_channels.clear();
  }
  if (!TargetIsBellevue(image, path)) {
    return choices;
  }
  try {
    FollowFile(path, choices);
  } catch (const std::runtime_error&) {
    // The file is gone or damaged. Where its settings are unknown, the default loses nothing.
    const Origin origin = OriginAt(image, path).value_or(Origin{});
    choices.settings = origin.settings;
    choices.premultiplied = origin.premultiplied;
  }
  // The old file's version cannot hold what the user has since made of it.
  if (gimp_image_get_precision(image) >= GIMP_PRECISION_HALF_LINEAR &&
      choices.settings.profile == BELLEVUE_PROFILE_MODERN) {
    choices.settings.format_version = Settings().format_version;
    choices.settings.max_error = 0;
  }
  return choices;
}

}  // namespace bellevue::gimp
