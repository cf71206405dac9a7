#include "container/channel_list.h"

#include <utility>

#include "common/channel_names.h"

namespace bellevue::core::container {

Bytes WriteChannelList(const PixelFormat& format) {
  Bytes content;
  for (size_t c = 0; c < format.size(); ++c) {
    const Channel& channel = format[c];
    content.push_back(static_cast<uint8_t>(channel.type));
    content.push_back(static_cast<uint8_t>(channel.role));
    content.insert(content.end(), channel.name.c_str(),
                   channel.name.c_str() + channel.name.size() + 1);
  }
  return content;
}

PixelFormat ReadChannelList(ByteSpan content, bool premultiplied) {
  std::vector<Channel> channels;
  ByteReader reader(content, "the list of channels");
  do {
    if (channels.size() == BELLEVUE_MAX_CHANNELS) {
      FailUnsupported("more than ", BELLEVUE_MAX_CHANNELS, " channels");
    }
    const uint8_t type = reader.Byte();
    const uint8_t role = reader.Byte();
    if (type >= kSampleTraits.size()) {
      FailUnsupported("sample type ", type);
    }
    if (role < BELLEVUE_ROLE_COLOR || role > BELLEVUE_ROLE_DATA) {
      FailUnsupported("channel role ", role);
    }
    Channel& channel = channels.emplace_back();
    channel.type = static_cast<SampleType>(type);
    channel.role = static_cast<ChannelRole>(role);
    while (const uint8_t letter = reader.Byte()) {
      channel.name.push_back(static_cast<char>(letter));
    }
  } while (!reader.rest().empty());
  if (const std::string problem = NameProblem(channels); !problem.empty()) {
    FailDamaged(problem);
  }
  PixelFormat format(std::move(channels), premultiplied);
  if (format.is_plain()) {
    FailDamaged("it lists channels that belong in its header");
  }
  return format;
}

}  // namespace bellevue::core::container
