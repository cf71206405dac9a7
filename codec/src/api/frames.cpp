#include "api/frames.h"

#include <span>
#include <string>
#include <utility>

#include "api/arguments.h"
#include "api/boundary.h"
#include "common/channel_names.h"

namespace bellevue::core::api {
namespace {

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
  std::vector<std::string_view> names;
  for (const bellevue_channel& channel : std::span(NotNull(list, "channels"), count)) {
    names.emplace_back(NotNull(channel.name, "a channel's name"));
  }
  const std::vector<ChannelRole> roles = RolesByName(names);
  std::vector<Channel> channels;
  for (size_t c = 0; c < count; ++c) {
    const bellevue_channel& given = list[c];
    const SampleType type = CheckedType(given.type);
    if (given.role > BELLEVUE_ROLE_DATA || given.lossy > 1 || given.reserved != 0) {
      FailArgument("the channel \"" + std::string(names[c]) +
                   "\" has a role, lossy or reserved field that is out of range");
    }
    if (given.lossy != 0 && type == SampleType::kUint32) {
      FailArgument("the channel \"" + std::string(names[c]) +
                   "\" is uint32, which cannot be lossy");
    }
    const ChannelRole by_name = type == SampleType::kUint32 ? ChannelRole::kData : roles[c];
    channels.push_back(
        {type, given.role == BELLEVUE_ROLE_BY_NAME ? by_name : static_cast<ChannelRole>(given.role),
         given.name, given.lossy != 0});
  }
  if (const std::string problem = NameProblem(channels); !problem.empty()) {
    FailArgument(problem);
  }
  return channels;
}

}  // namespace

ImageSpec CheckedFrame(const bellevue_frame* frame, const bellevue_limits& limits) {
  if (StructSize(NotNull(frame, "frame"), "frame") < sizeof(bellevue_frame)) {
    FailArgument("frame.struct_size is too small");
  }
  const bellevue_frame checked = Import(frame, {}, "frame");
  const bellevue_image outline{
      sizeof(bellevue_image), checked.width, checked.height, 1, 8, checked.premultiplied, 0};
  ImageSpec spec = CheckedImage(&outline, limits);
  spec.format = {CheckedChannels(checked.channels, checked.channel_count),
                 checked.premultiplied != 0};
  return spec;
}

std::vector<bellevue_channel> PublicChannels(const PixelFormat& format) {
  std::vector<bellevue_channel> channels;
  channels.reserve(format.size());
  for (size_t c = 0; c < format.size(); ++c) {
    channels.push_back({format[c].name.c_str(), static_cast<uint32_t>(format[c].type),
                        static_cast<uint32_t>(format[c].role), 0, 0});
  }
  return channels;
}

Selection CheckedSelection(const bellevue_selected* channels, uint32_t count,
                           const PixelFormat& format) {
  if (count == 0) {
    return Selection::All(format);
  }
  if (count > BELLEVUE_MAX_CHANNELS) {
    FailArgument("at most " + to_string(BELLEVUE_MAX_CHANNELS) + " channels can be selected");
  }
  Selection selection;
  for (const bellevue_selected& selected : std::span(NotNull(channels, "channels"), count)) {
    if (selected.channel >= format.size()) {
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

bellevue_status bellevue_resolve_roles(bellevue_channel* channels, uint32_t count,
                                       bellevue_error* error) {
  namespace api = bellevue::core::api;
  return api::Guard(error, [&] {
    const auto checked = api::CheckedChannels(channels, count);
    for (size_t c = 0; c < count; ++c) {
      channels[c].role = static_cast<uint32_t>(checked[c].role);
    }
  });
}
