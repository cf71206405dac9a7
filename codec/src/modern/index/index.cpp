#include "modern/index/index.h"

#include <string>

#include "common/checksum.h"

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kToolMask = 0x07;
constexpr int kChannelsShift = 3;
constexpr uint8_t kDecorrelatedBit = 0x20;
constexpr uint8_t kPaletteBit = 0x40;
constexpr uint8_t kReservedBit = 0x80;

// Over twice what the largest tile of noise takes.
constexpr uint64_t kMaxSegmentBytes = uint64_t{1} << 25;

size_t ReadTileSide(ByteReader& reader) {
  const size_t side = reader.Byte() * kTileUnit;
  if (side == 0 || side > kMaxTileSide) {
    FailDamaged("the index gives a tile side of " + std::to_string(side));
  }
  return side;
}

LayerKind ReadKind(ByteReader& reader, uint32_t format_version, const LossyFormat& lossy,
                   bool first_of_tile) {
  const uint8_t byte = reader.Byte();
  const LayerKind kind{static_cast<Tool>(byte & kToolMask),
                       static_cast<uint8_t>((byte >> kChannelsShift & 3) + 1),
                       (byte & kDecorrelatedBit) != 0, (byte & kPaletteBit) != 0};
  if ((byte & kToolMask) >= kToolTraits.size() || kind.traits().first_version > format_version ||
      (byte & kReservedBit) != 0) {
    throw Failure(BELLEVUE_ERROR_UNSUPPORTED,
                  "the file uses layer type " + std::to_string(byte) + ", unknown to this release");
  }
  const bool lossy_mismatch = !first_of_tile || !lossy.Admits(kind.channels, kind.decorrelated);
  if ((kind.traits().shares_coarse_levels && lossy_mismatch) ||
      (kind.decorrelated && kind.channels < 3) || (kind.palette && !kind.traits().takes_palette)) {
    FailDamaged("the index describes an impossible layer");
  }
  return kind;
}

void ReadSegments(ByteReader& reader, StoredLayer& layer, uint64_t& offset) {
  layer.offset = offset;
  for (size_t s = 0; s < layer.kind.segment_count(); ++s) {
    const uint64_t size = reader.Varint();
    if (size > kMaxSegmentBytes) {
      FailDamaged("the index gives a segment of " + std::to_string(size) + " bytes");
    }
    layer.sizes[s] = static_cast<uint32_t>(size);
    layer.checksums[s] = static_cast<uint32_t>(reader.Integer(4));
    offset += size;
  }
}

}  // namespace

StoredLayer Describe(const CodedLayer& layer) {
  StoredLayer stored{layer.kind};
  for (size_t s = 0; s < layer.kind.segment_count(); ++s) {
    stored.sizes[s] = static_cast<uint32_t>(layer.segments[s].size());
    stored.checksums[s] = Checksum(layer.segments[s]);
  }
  return stored;
}

Bytes IndexPreamble(const TileGrid& grid, std::span<const StoredGroup> groups) {
  Bytes index = {static_cast<uint8_t>(grid.tile_width / kTileUnit),
                 static_cast<uint8_t>(grid.tile_height / kTileUnit)};
  for (const StoredGroup& group : groups) {
    WriteLossyFormat(group.lossy, index);
  }
  return index;
}

void AppendIndexEntry(Bytes& index, const StoredLayer& layer) {
  const LayerKind& kind = layer.kind;
  index.push_back(static_cast<uint8_t>(
      static_cast<int>(kind.tool) | (kind.channels - 1) << kChannelsShift |
      (kind.decorrelated ? kDecorrelatedBit : 0) | (kind.palette ? kPaletteBit : 0)));
  for (size_t s = 0; s < kind.segment_count(); ++s) {
    AppendVarint(index, layer.sizes[s]);
    AppendInteger(index, layer.checksums[s], 4);
  }
}

Index ReadIndex(ByteSpan bytes, const ImageSpec& image, uint32_t format_version,
                uint64_t payload_size) {
  ByteReader reader(bytes, "the index");
  Index index;
  index.grid = {image.width, image.height, ReadTileSide(reader), ReadTileSide(reader)};
  const ChannelGroup all = GroupOf(image.format, 0, image.channels());
  index.groups.push_back({all, ReadLossyFormat(reader, all, format_version)});
  uint64_t offset = 0;
  for (size_t tile = index.grid.count(); tile > 0; --tile) {
    for (const StoredGroup& group : index.groups) {
      index.first_layers.push_back(index.layers.size());
      size_t channels = 0;
      while (channels < group.channels.channels) {
        const bool first = index.layers.size() == index.first_layers.back();
        StoredLayer& layer = index.layers.emplace_back();
        layer.kind = ReadKind(reader, format_version, group.lossy, first);
        ReadSegments(reader, layer, offset);
        channels += layer.kind.traits().has_pixels ? layer.kind.channels : 0;
      }
      if (channels > group.channels.channels) {
        FailDamaged("a tile has more channels than the image");
      }
    }
  }
  index.first_layers.push_back(index.layers.size());
  if (!reader.rest().empty() || offset != payload_size) {
    FailDamaged("the index does not match the size of the pixel data");
  }
  return index;
}

uint64_t MaxIndexBytes(const ImageSpec& image) {
  constexpr uint64_t kMaxPreambleBytes = 1024 + kMaxStepTables * 256;
  constexpr uint64_t kMaxLayerBytes = 1 + kMaxSegments * (9 + 4);
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  return kMaxPreambleBytes + finest.count() * (image.channels() + 1) * kMaxLayerBytes;
}

}  // namespace bellevue::core::modern
