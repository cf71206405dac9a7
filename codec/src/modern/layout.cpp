#include "modern/layout.h"

#include <string>

#include "common/checksum.h"
#include "modern/modern.h"

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kToolMask = 0x07;
constexpr int kChannelsShift = 3;
constexpr uint8_t kDecorrelatedBit = 0x20;
constexpr uint8_t kPaletteBit = 0x40;
constexpr uint8_t kReservedBit = 0x80;
constexpr uint8_t kLossyChannelsMask = 0x07;

// Over twice what the largest tile of noise takes.
constexpr uint64_t kMaxSegmentBytes = uint64_t{1} << 25;

template <class Format, class Visit>
void ForEachStep(Format& lossy, Visit visit) {
  for (size_t c = 0; c < lossy.colour.channels; ++c) {
    visit(lossy.steps[c].low);
    for (auto& level : lossy.steps[c].bands) {
      for (auto& step : level) {
        visit(step);
      }
    }
  }
}

size_t ReadTileSide(ByteReader& reader) {
  const size_t side = reader.Byte() * kTileUnit;
  if (side == 0 || side > kMaxTileSide) {
    FailDamaged("the index gives a tile side of " + std::to_string(side));
  }
  return side;
}

LossyFormat ReadLossyFormat(ByteReader& reader, const bellevue_image& image) {
  LossyFormat lossy;
  const uint8_t byte = reader.Byte();
  lossy.colour.channels = byte & kLossyChannelsMask;
  lossy.colour.decorrelate = (byte & kDecorrelatedBit) != 0;
  if ((byte & ~(kLossyChannelsMask | kDecorrelatedBit)) != 0 ||
      lossy.colour.channels > image.channels ||
      (lossy.colour.decorrelate && lossy.colour.channels < 3)) {
    FailDamaged("the index names lossy channels that the image does not have");
  }
  ForEachStep(lossy, [&](uint32_t& step) {
    const uint64_t stored = reader.Varint();
    if (stored == 0 || stored > MaxStep(image.bits / 8)) {
      FailDamaged("the index gives a quantizer step of " + std::to_string(stored));
    }
    step = static_cast<uint32_t>(stored);
  });
  return lossy;
}

LayerKind ReadKind(ByteReader& reader, const ColourMode& lossy, bool first_of_tile) {
  const uint8_t byte = reader.Byte();
  const LayerKind kind{static_cast<Tool>(byte & kToolMask),
                       static_cast<uint8_t>((byte >> kChannelsShift & 3) + 1),
                       (byte & kDecorrelatedBit) != 0, (byte & kPaletteBit) != 0};
  if (kind.tool > Tool::kZstandard || (byte & kReservedBit) != 0) {
    throw Failure(BELLEVUE_ERROR_UNSUPPORTED,
                  "the file uses layer type " + std::to_string(byte) + ", unknown to this release");
  }
  const bool lossy_mismatch =
      !first_of_tile || kind.channels != lossy.channels || kind.decorrelated != lossy.decorrelate;
  if ((kind.has_coarse_levels() && lossy_mismatch) || (kind.decorrelated && kind.channels < 3) ||
      (kind.palette && kind.tool < Tool::kDifferences)) {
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

size_t CodedLayer::size() const {
  constexpr size_t kUsualEntryBytes = 6;
  size_t total = 0;
  for (size_t s = 0; s < kind.segment_count(); ++s) {
    total += segments[s].size() + kUsualEntryBytes;
  }
  return total;
}

Bytes IndexPreamble(const TileGrid& grid, const LossyFormat& lossy) {
  Bytes index = {static_cast<uint8_t>(grid.tile_width / kTileUnit),
                 static_cast<uint8_t>(grid.tile_height / kTileUnit),
                 static_cast<uint8_t>(lossy.colour.channels |
                                      (lossy.colour.decorrelate ? kDecorrelatedBit : 0U))};
  ForEachStep(lossy, [&](uint32_t step) { AppendVarint(index, step); });
  return index;
}

void AppendIndexEntry(Bytes& index, const CodedLayer& layer) {
  const LayerKind& kind = layer.kind;
  index.push_back(static_cast<uint8_t>(
      static_cast<int>(kind.tool) | (kind.channels - 1) << kChannelsShift |
      (kind.decorrelated ? kDecorrelatedBit : 0) | (kind.palette ? kPaletteBit : 0)));
  for (size_t s = 0; s < kind.segment_count(); ++s) {
    AppendVarint(index, layer.segments[s].size());
    AppendInteger(index, Checksum(layer.segments[s]), 4);
  }
}

Index ReadIndex(ByteSpan bytes, const bellevue_image& image, uint64_t payload_size) {
  ByteReader reader(bytes, "the index");
  Index index;
  index.grid = {image.width, image.height, ReadTileSide(reader), ReadTileSide(reader)};
  index.lossy = ReadLossyFormat(reader, image);
  uint64_t offset = 0;
  for (size_t tile = index.grid.count(); tile > 0; --tile) {
    index.first_layers.push_back(index.layers.size());
    size_t channels = 0;
    while (channels < image.channels) {
      const bool first_of_tile = index.layers.size() == index.first_layers.back();
      StoredLayer& layer = index.layers.emplace_back();
      layer.kind = ReadKind(reader, index.lossy.colour, first_of_tile);
      ReadSegments(reader, layer, offset);
      channels += layer.kind.tool == Tool::kGuide ? 0 : layer.kind.channels;
    }
    if (channels > image.channels) {
      FailDamaged("a tile has more channels than the image");
    }
  }
  index.first_layers.push_back(index.layers.size());
  if (!reader.rest().empty() || offset != payload_size) {
    FailDamaged("the index does not match the size of the pixel data");
  }
  return index;
}

uint64_t MaxIndexBytes(const bellevue_image& image) {
  constexpr uint64_t kMaxPreambleBytes = 1024;
  constexpr uint64_t kMaxLayerBytes = 1 + kMaxSegments * (9 + 4);
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  return kMaxPreambleBytes + finest.count() * (image.channels + 1) * kMaxLayerBytes;
}

}  // namespace bellevue::core::modern
