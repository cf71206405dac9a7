#include "api/metadata.h"

#include <bellevue/channels.hpp>

#include <span>
#include <string_view>

#include "api/arguments.h"
#include "api/boundary.h"

namespace bellevue::core::api {

Metadata OwnedMetadata(const bellevue_metadata* metadata, ByteSpan attributes) {
  const bellevue_metadata checked = CheckedMetadata(metadata);
  for (const bellevue_bytes& block : {checked.icc, checked.exif, checked.xmp}) {
    CheckedBytes(block.data, block.size, "a block of the metadata");
  }
  for (size_t i = 0; i < checked.text_count; ++i) {
    NotNull(NotNull(checked.texts, "metadata.texts")[i].key, "a text's key");
    NotNull(checked.texts[i].value, "a text's value");
  }
  Metadata owned = detail::CopyOf(checked);
  AddAttachment(owned, BELLEVUE_ATTACHMENT_ATTRIBUTES,
                {reinterpret_cast<const char*>(attributes.data()), attributes.size()});
  return owned;
}

PixelFormat NamedFormat(const PixelFormat& format, const bellevue_metadata& metadata) {
  Metadata texts;
  for (const bellevue_text& text : std::span(metadata.texts, metadata.text_count)) {
    if (const std::string_view key = text.key;
        key == BELLEVUE_TEXT_CHANNEL_NAMES || key == BELLEVUE_TEXT_ALPHA_CHANNEL) {
      texts.texts.emplace_back(key, text.value);
    }
  }
  if (texts.texts.empty() || !format.is_plain()) {
    return format;
  }
  std::vector<Channel> channels = format.channels();
  Frame frame = ColorFrame(1, 1, channels.size(), static_cast<uint32_t>(format[0].type));
  NameChannels(frame, texts);
  for (size_t c = 0; c < channels.size(); ++c) {
    channels[c].name = frame.channels[c].name;
    channels[c].role = static_cast<ChannelRole>(frame.channels[c].role);
  }
  return {channels, format.premultiplied()};
}

}  // namespace bellevue::core::api
