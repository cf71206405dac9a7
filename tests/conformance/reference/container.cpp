// "The container".
#include <algorithm>
#include <string>

#include "conformance/reference/profiles.h"

namespace reference {
namespace {

constexpr size_t kTrailerSize = 10;
enum BlockType {
  kPadding,
  kIcc = 2,
  kExif,
  kXmp,
  kOrientation,
  kColorSpace,
  kText,
  kAttachment,
  kIndex = 129,
  kChannels
};
enum Role { kColour = 1, kAlpha, kData };

int64_t Number(Span file, size_t offset, int bits) {
  return Reader(file.subspan(offset)).Bits(bits);
}

void ReadHeader(Span file, Decoded& image) {
  image.version = file[27];
  const bool has_max_error = image.version == 2 && (file[35] & 8) != 0;
  Require(
      file[0] == (has_max_error ? 24 : 22) && std::ranges::equal(file.subspan(18, 9), "BELLEVUE"),
      "no ID field");
  Require(Crc(file.first(14 + file[0])) == Number(file, 14 + file[0], 32), "the header's CRC");
  const bool classic = file[28] == 1;
  Require(image.version >= 1 && image.version <= (classic ? 1 : 2) && file[28] <= 1,
          "the version or the profile");
  const bool frame = image.version == 2 && file[29] == 255 && file[30] == 0;
  Require(frame || (file[29] <= (classic ? 0 : 1) && file[30] >= 1 && file[30] <= 4),
          "the kind of pixel");
  NoteIf(has_max_error, "max_error", image.features);
  NoteIf(!classic && (file[35] & 4) != 0, "discard_hidden", image.features);
  Require(file[31] <= 1 && file[35] < (classic ? 64 : (image.version == 1 ? 4 : 16)),
          "an unknown flag");
  Require(file[32] >= 1 && file[32] <= (classic ? 16 : 100), "the levels or the quality");
  Require(file[34] >= (classic ? 0 : 1) && file[34] <= 9, "the deflate level or the effort");
  image.width = Number(file, 12, 16);
  image.height = Number(file, 14, 16);
  image.bits = frame ? 0 : BitsOf(file[29]);
  image.channels = file[30];
  image.premultiplied = file[31] == 1;
  Require(image.width > 0 && image.height > 0, "a side of 0");
  const int viewable_type = image.channels <= 2 ? 3 : 2;
  Require(file[2] == (classic && file[34] == 0 ? viewable_type : 190), "the image type");
}

std::string ReadString(Reader& reader) {
  std::string text;
  while (const int64_t byte = reader.Bits(8)) {
    text.push_back(static_cast<char>(byte));
  }
  return text;
}

std::vector<Channel> PlainChannels(int count, int type) {
  std::vector<Channel> channels;
  for (const char name : std::string(std::array{"Y", "YA", "RGB", "RGBA"}.at(count - 1))) {
    channels.push_back({{name}, type, name == 'A' ? kAlpha : kColour});
  }
  return channels;
}

void ReadChannels(Reader content, Decoded& image) {
  std::vector<Channel>& list = image.channel_list;
  std::set<std::string> names;
  while (!content.done()) {
    Channel channel;
    channel.type = content.Bits(8);
    channel.role = content.Bits(8);
    channel.name = ReadString(content);
    Require(channel.type <= kU32 && channel.role >= kColour && channel.role <= kData,
            "a channel's type or role");
    Require(
        !channel.name.empty() && channel.name.size() <= 255 && names.insert(channel.name).second,
        "a channel's name");
    image.features.insert("role " + std::to_string(channel.role));
    NoteIf(channel.name.size() == 255, "longest name", image.features);
    list.push_back(channel);
  }
  Require(!list.empty() && list.size() <= 1024, "the number of channels");
  NoteIf(list.size() == 1024, "most channels", image.features);
  image.channels = list.size();
  Require(
      list.size() > 4 || list[0].type > kU16 || list != PlainChannels(image.channels, list[0].type),
      "a frame that is plain");
}

void ReadAttachment(Reader content, Decoded& image) {
  const std::string name = ReadString(content);
  const size_t size = content.Varint();
  const Span stored = content.Rest();
  Require(!name.empty() && stored.size() <= size, "an attachment's name or size");
  const bool packed = stored.size() < size;
  image.features.insert(packed ? "packed attachment" : "attachment as it is");
  image.attachments.emplace_back(
      name, packed ? Unzstd(stored, size) : Bytes(stored.begin(), stored.end()));
}

void ReadMetadata(int type, Reader content, Decoded& image) {
  if (type == kIcc || type == kExif || type == kXmp) {
    const Span bytes = content.Rest();
    Bytes& field = type == kIcc ? image.icc : (type == kExif ? image.exif : image.xmp);
    field.assign(bytes.begin(), bytes.end());
  } else if (type == kOrientation) {
    image.orientation = content.Bits(8);
    Require(image.orientation >= 1 && image.orientation <= 8, "the orientation");
  } else if (type == kColorSpace) {
    image.color_space = ReadString(content);
    Require(!image.color_space.empty(), "an empty colour space");
  } else {
    const std::string key = ReadString(content);
    Require(!key.empty(), "an empty key");
    image.texts.emplace_back(key, ReadString(content));
  }
  Require(content.done(), "bytes left in a block");
}

// Returns the index.
Span ReadDirectory(Reader directory, Decoded& image) {
  Span index;
  std::set<int> seen;
  while (!directory.done()) {
    const int type = directory.Bits(8);
    const Span content = directory.Take(type == kPadding ? 0 : directory.Varint());
    NoteIf(type != kPadding && seen.contains(kPadding), "block after padding", image.features);
    const bool first = seen.insert(type).second;
    if (type == kIndex) {
      Require(first, "two indexes");
      index = content;
    } else if (type == kChannels) {
      Require(first && image.bits == 0, "a list of channels out of place");
      ReadChannels(Reader(content), image);
    } else if (type == kAttachment) {
      ReadAttachment(Reader(content), image);
    } else if (type >= kIcc && type <= kText) {
      Require(first || type == kText, "a block repeats");
      ReadMetadata(type, Reader(content), image);
      image.features.insert("block type " + std::to_string(type));
    } else {
      Require(type < 128, "an unknown required block");
      NoteIf(type != kPadding, "unknown optional block", image.features);
    }
  }
  if (image.bits != 0) {
    image.channel_list = PlainChannels(image.channels, image.bits == 8 ? kU8 : kU16);
  }
  Require(!image.channel_list.empty(), "a frame without channels");
  return index;
}

Bytes Interleave(const Planes& planes, const std::vector<Channel>& channels) {
  Bytes bytes;
  planes[0].ForEach([&](int i, int j) {
    for (size_t c = 0; c < channels.size(); ++c) {
      for (int shift = 0; shift < BitsOf(channels[c].type); shift += 8) {
        bytes.push_back(static_cast<uint8_t>(planes[c](i, j) >> shift));
      }
    }
  });
  return bytes;
}

void NoteShape(const std::string& profile, Decoded& image) {
  Features& features = image.features;
  features.insert(image.bits == 0 ? "frame"
                                  : profile + " " + std::to_string(image.channels) + "x" +
                                        std::to_string(image.bits));
  NoteIf(image.width == 1, profile + " one column", features);
  NoteIf(image.height == 1, profile + " one row", features);
  NoteIf(image.width > 1 && image.width % 2 == 1, profile + " odd width", features);
  NoteIf(image.height > 1 && image.height % 2 == 1, profile + " odd height", features);
  NoteIf(image.premultiplied, "premultiplied", features);
}

}  // namespace

Decoded Decode(Span file) {
  const size_t payload_start = file.empty() ? 0 : 18 + file[0];
  Require(payload_start >= 40 && file.size() >= payload_start + kTrailerSize, "too short");
  Decoded image;
  ReadHeader(file, image);

  const size_t trailer = file.size() - kTrailerSize;
  const size_t directory_size = Number(file, trailer, 32);
  Require(Number(file, trailer + 8, 16) == 0x56BE, "no trailer");
  Require(directory_size <= trailer - payload_start, "the directory's size");
  const size_t directory = trailer - directory_size;
  Require(Crc(file.subspan(directory, directory_size + 4)) == Number(file, trailer + 4, 32),
          "the directory's CRC");
  const Span index = ReadDirectory(Reader(file.subspan(directory, directory_size)), image);
  const Span payload = file.subspan(payload_start, directory - payload_start);

  const bool classic = file[28] == 1;
  const Pyramid pyramid = classic ? DecodeClassic(file.subspan(32, 4), index, payload, image)
                                  : DecodeModern(index, payload, image);
  for (int s = 0; s < kSizes; ++s) {
    image.pixels[s] = Interleave(pyramid[s], image.channel_list);
  }
  NoteShape(classic ? "classic" : "modern", image);
  return image;
}

}  // namespace reference
