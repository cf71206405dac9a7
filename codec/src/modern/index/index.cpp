#include "modern/index/index.h"

#include <string>

#include "common/checksum.h"
#include "common/memory.h"

namespace bellevue::core::modern {
namespace {

// In place of a chunk's kind.
constexpr uint8_t kRepeat = 7;
constexpr uint8_t kBase = 15;

constexpr uint8_t kPreviewBit = 0x80;

// Over what the largest tile of noise takes.
constexpr uint64_t kMaxSegmentBytes = uint64_t{1} << 25;

size_t CheckedTileSide(size_t units) {
  const size_t side = units * kTileUnit;
  if (side == 0 || side > kMaxTileSide) {
    FailDamaged("the index gives a tile side of ", side);
  }
  return side;
}

bool Fits(const ChunkKind& kind, bool first_of_group, const StoredGroup& group) {
  const SampleType type = group.channels.type;
  if (kind.traits().shares_coarse_levels) {
    return first_of_group && type != SampleType::kUint32 &&
           group.lossy.Admits(kind.channels, kind.decorrelated);
  }
  return kind.traits().takes_palette ||
         (kind.traits().has_pixels && (type == SampleType::kUint8 || type == SampleType::kUint16));
}

class IndexReader {
 public:
  IndexReader(ByteSpan bytes, const FormatVersion& version)
      : reader_(bytes, "the index"), version_(version) {}

  Index Read(const ImageSpec& image, bool is_preview) {
    Index index;
    const uint8_t first = reader_.Byte();
    const bool has_preview = version_.preview && !is_preview && (first & kPreviewBit) != 0;
    index.grid = {image.width, image.height,
                  CheckedTileSide(first - (has_preview ? kPreviewBit : 0)),
                  CheckedTileSide(reader_.Byte())};
    ReadGroups(image.format, index);
    for (size_t tile = index.grid.count(); tile > 0; --tile) {
      for (const StoredGroup& group : index.groups) {
        index.first_chunks.push_back(index.chunks.size());
        ReadChunks(group, index.chunks);
      }
    }
    index.first_chunks.push_back(index.chunks.size());
    if (has_preview) {
      index.preview = std::make_unique<Index>(Read(PreviewSpec(image), true));
    }
    return index;
  }

  [[nodiscard]] bool EndsAt(uint64_t payload_size) const {
    return reader_.rest().empty() && offset_ == payload_size;
  }

 private:
  void ReadGroups(const PixelFormat& format, Index& index) {
    for (size_t first = 0; first < format.size(); first += index.groups.back().channels.channels) {
      const size_t count = IsOneGroup(format) ? format.size() : reader_.Byte();
      bool possible = count != 0 && count <= kMaxGroupChannels && first + count <= format.size();
      for (size_t c = 1; possible && c < count; ++c) {
        possible = format[first + c].type == format[first].type;
      }
      if (!possible) {
        FailDamaged("the index describes an impossible group of channels");
      }
      const ChannelGroup group = GroupOf(format, first, count);
      index.groups.push_back({group, ReadLossyFormat(reader_, group, version_)});
    }
  }

  void ReadChunks(const StoredGroup& group, Vector<StoredChunk>& chunks) {
    const size_t first = chunks.size();
    size_t channels = 0;
    while (channels < group.channels.channels) {
      const StoredChunk chunk = ReadEntry(chunks);
      if (!chunk.kind.IsPossible() || !Fits(chunk.kind, chunks.size() == first, group)) {
        FailDamaged("the index describes an impossible chunk");
      }
      chunks.push_back(chunk);
      channels += chunk.kind.traits().has_pixels ? chunk.kind.channels : 0;
      if (chunk.kind.tool == Tool::kLossy && TraitsOf(group.channels.type).floating) {
        chunks.push_back(ReadEntry(chunks));
        if (chunks.back().kind != ChunkKind{Tool::kExceptions, chunk.kind.channels}) {
          FailDamaged("a lossy chunk of half or float lacks its exceptions");
        }
      }
    }
    if (channels > group.channels.channels) {
      FailDamaged("a tile has more channels than the image");
    }
  }

  size_t ReadDistance(const Vector<StoredChunk>& earlier) {
    const uint64_t distance = reader_.Varint();
    if (distance == 0 || distance > earlier.size()) {
      FailDamaged("the index refers to a chunk that does not exist");
    }
    return distance;
  }

  StoredChunk ReadEntry(const Vector<StoredChunk>& earlier) {
    const uint8_t byte = reader_.Byte();
    if (byte != kBase || !version_.bases) {
      return ReadStored(byte, earlier);
    }
    const size_t distance = ReadDistance(earlier);
    const StoredChunk& base = earlier[earlier.size() - distance];
    StoredChunk chunk = ReadStored(reader_.Byte(), earlier);
    if (base.base_distance != 0 || base.kind.channels != chunk.kind.channels ||
        !base.kind.traits().takes_palette || !chunk.kind.traits().takes_palette) {
      FailDamaged("the index gives a chunk an impossible base");
    }
    chunk.base_distance = distance;
    return chunk;
  }

  StoredChunk ReadStored(uint8_t byte, const Vector<StoredChunk>& earlier) {
    if (byte == kRepeat && version_.repeats) {
      StoredChunk repeated = earlier[earlier.size() - ReadDistance(earlier)];
      repeated.base_distance = 0;
      return repeated;
    }
    StoredChunk chunk{ChunkKind::FromByte(byte), offset_};
    if (!chunk.kind.IsKnownTo(version_)) {
      throw Failure(BELLEVUE_ERROR_UNSUPPORTED, "the file uses chunk type " + std::to_string(byte) +
                                                    ", unknown to this release");
    }
    for (size_t s = 0; s < chunk.kind.segment_count(); ++s) {
      const uint64_t size = reader_.Varint();
      if (size > kMaxSegmentBytes) {
        FailDamaged("the index gives a segment of ", size, " bytes");
      }
      chunk.sizes[s] = static_cast<uint32_t>(size);
      chunk.checksums[s] = static_cast<uint32_t>(reader_.Integer(4));
      offset_ += size;
    }
    return chunk;
  }

  ByteReader reader_;
  const FormatVersion& version_;
  uint64_t offset_ = 0;
};

uint64_t MaxEntryBytes(const ImageSpec& image) {
  constexpr uint64_t kMaxGroupBytes = 1024 + kMaxStepTables * 256;
  constexpr uint64_t kMaxChunkBytes = 1 + kMaxSegments * (9 + 4);
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  const uint64_t channels = image.channels() != 0 ? image.channels() : BELLEVUE_MAX_CHANNELS;
  const uint64_t groups = IsOneGroup(image.format) ? 1 : channels;
  return groups * kMaxGroupBytes + finest.count() * (channels + groups) * kMaxChunkBytes;
}

}  // namespace

StoredChunk Describe(const CodedChunk& chunk) {
  StoredChunk stored{chunk.kind};
  for (size_t s = 0; s < chunk.kind.segment_count(); ++s) {
    stored.sizes[s] = static_cast<uint32_t>(chunk.segments[s].size());
    stored.checksums[s] = Checksum(chunk.segments[s]);
  }
  return stored;
}

Bytes IndexPreamble(const TileGrid& grid, std::span<const StoredGroup> groups,
                    const PixelFormat& format, bool has_preview) {
  Bytes index = {
      static_cast<uint8_t>(grid.tile_width / kTileUnit | (has_preview ? kPreviewBit : 0)),
      static_cast<uint8_t>(grid.tile_height / kTileUnit)};
  for (const StoredGroup& group : groups) {
    if (!IsOneGroup(format)) {
      index.push_back(static_cast<uint8_t>(group.channels.channels));
    }
    WriteLossyFormat(group.lossy, index);
  }
  return index;
}

void AppendIndexEntry(Bytes& index, const StoredChunk& chunk) {
  index.push_back(chunk.kind.ToByte());
  for (size_t s = 0; s < chunk.kind.segment_count(); ++s) {
    AppendVarint(index, chunk.sizes[s]);
    AppendInteger(index, chunk.checksums[s], 4);
  }
}

void AppendRepeat(Bytes& index, size_t distance) {
  index.push_back(kRepeat);
  AppendVarint(index, distance);
}

void AppendBase(Bytes& index, size_t distance) {
  index.push_back(kBase);
  AppendVarint(index, distance);
}

Index ReadIndex(ByteSpan bytes, const ImageSpec& image, const FormatVersion& version,
                uint64_t payload_size) {
  IndexReader reader(bytes, version);
  Index index = reader.Read(image, false);
  if (!reader.EndsAt(payload_size)) {
    FailDamaged("the index does not match the size of the pixel data");
  }
  return index;
}

uint64_t MaxIndexBytes(const ImageSpec& image) {
  return MaxEntryBytes(image) + MaxEntryBytes(PreviewSpec(image));
}

}  // namespace bellevue::core::modern
