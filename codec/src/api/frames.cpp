#include "api/frames.h"

#include <bellevue/pixels.h>

#include <span>
#include <string>
#include <utility>

#include "api/arguments.h"
#include "api/boundary.h"
#include "common/channel_names.h"

namespace bellevue::core::api {

using std::to_string;

SampleType CheckedType(uint32_t type) {
  if (type >= kSampleTraits.size()) {
    FailArgument("there is no sample type " + to_string(type));
  }
  return static_cast<SampleType>(type);
}

std::vector<Channel> CheckedChannels(const bellevue_channel* list, uint32_t count) {
  if (count == 0 || count > BELLEVUE_MAX_CHANNELS) {
    FailArgument("a frame has 1 to " + to_string(BELLEVUE_MAX_CHANNELS) + " channels, not " +
                 to_string(count));
  }
  std::vector<Channel> channels;
  for (const bellevue_channel& given : std::span(NotNull(list, "channels"), count)) {
    const std::string name = NotNull(given.name, "a channel's name");
    const SampleType type = CheckedType(given.type);
    if (given.role > BELLEVUE_ROLE_DATA || given.lossy > BELLEVUE_LOSSY_NEVER ||
        given.reserved != 0) {
      FailArgument("the channel \"" + name +
                   "\" has a role, lossy or reserved field that is out of range");
    }
    if (given.lossy == BELLEVUE_LOSSY_ALLOWED && type == SampleType::kUint32) {
      FailArgument("the channel \"" + name + "\" is uint32, which cannot be lossy");
    }
    channels.push_back({type, ChannelRole::kData, name, given.lossy == BELLEVUE_LOSSY_ALLOWED,
                        given.lossy == BELLEVUE_LOSSY_NEVER});
  }
  if (const std::string problem = NameProblem(channels); !problem.empty()) {
    FailArgument(problem);
  }
  const std::vector<ChannelRole> roles = RolesByName(channels);
  for (size_t c = 0; c < count; ++c) {
    const uint32_t given = list[c].role;
    channels[c].role = given == BELLEVUE_ROLE_BY_NAME ? roles[c] : static_cast<ChannelRole>(given);
  }
  // A layer's colours are coded together.
  for (const Channel& kept : channels) {
    for (size_t c = 0; kept.exact && kept.role == ChannelRole::kColour && c < count; ++c) {
      if (channels[c].role == kept.role && LayerName(channels[c].name) == LayerName(kept.name)) {
        channels[c].exact = true;
        channels[c].lossy = false;
      }
    }
  }
  return channels;
}

PixelFormat CheckedFormat(const bellevue_frame* frame) {
  if (StructSize(NotNull(frame, "frame"), "frame") < sizeof(bellevue_frame)) {
    FailArgument("frame.struct_size is too small");
  }
  const bellevue_frame checked = Import(frame, {}, "frame");
  return {CheckedChannels(checked.channels, checked.channel_count), checked.premultiplied != 0};
}

ImageSpec CheckedImage(const bellevue_frame* frame, const bellevue_limits& limits) {
  PixelFormat format = CheckedFormat(frame);
  const bellevue_image outline{
      sizeof(bellevue_image), frame->width, frame->height, 1, 8, frame->premultiplied, 0};
  ImageSpec spec = CheckedImage(&outline, limits);
  spec.format = std::move(format);
  return spec;
}

std::vector<bellevue_channel> PublicChannels(const PixelFormat& format) {
  std::vector<bellevue_channel> channels;
  channels.reserve(format.size());
  for (size_t c = 0; c < format.size(); ++c) {
    const uint32_t lossy = format[c].exact   ? BELLEVUE_LOSSY_NEVER
                           : format[c].lossy ? BELLEVUE_LOSSY_ALLOWED
                                             : BELLEVUE_LOSSY_BY_ROLE;
    channels.push_back({format[c].name.c_str(), static_cast<uint32_t>(format[c].type),
                        static_cast<uint32_t>(format[c].role), lossy, 0});
  }
  return channels;
}

bellevue_frame PublicFrame(const ImageSpec& image, const std::vector<bellevue_channel>& channels) {
  return {sizeof(bellevue_frame), image.width,      image.height,
          channels.data(),        image.channels(), image.format.premultiplied() ? 1U : 0U};
}

Selection CheckedSelection(const bellevue_selected* channels, uint32_t count,
                           const PixelFormat& format, bool converting) {
  if (count == 0) {
    return Selection::All(format);
  }
  if (count > BELLEVUE_MAX_CHANNELS) {
    FailArgument("at most " + to_string(BELLEVUE_MAX_CHANNELS) + " channels can be selected");
  }
  Selection selection;
  for (const bellevue_selected& selected : std::span(NotNull(channels, "channels"), count)) {
    const bool made =
        selected.channel == BELLEVUE_CHANNEL_OPAQUE || selected.channel == BELLEVUE_CHANNEL_LUMA;
    if (selected.channel >= format.size() && !(made && converting)) {
      FailArgument("there is no channel " + to_string(selected.channel) + ": the file has " +
                   to_string(format.size()));
    }
    selection.Add(selected.channel, CheckedType(selected.type));
  }
  return selection;
}

void FailFrame() {
  throw Failure(
      BELLEVUE_ERROR_UNSUPPORTED,
      "the file is a frame of half, float or named channels, which this program does not read");
}

}  // namespace bellevue::core::api
