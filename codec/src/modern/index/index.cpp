#include "modern/index/index.h"

#include <string>

#include "common/checksum.h"

namespace bellevue::core::modern {
namespace {

// In place of a layer's kind.
constexpr uint8_t kRepeat = 7;
constexpr uint8_t kBase = 15;

constexpr uint8_t kPreviewBit = 0x80;

// Over what the largest tile of noise takes.
constexpr uint64_t kMaxSegmentBytes = uint64_t{1} << 25;

size_t CheckedTileSide(size_t units) {
  const size_t side = units * kTileUnit;
  if (side == 0 || side > kMaxTileSide) {
    FailDamaged("the index gives a tile side of " + std::to_string(side));
  }
  return side;
}

bool Fits(const LayerKind& kind, bool first_of_group, const StoredGroup& group) {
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
  IndexReader(ByteSpan bytes, uint32_t format_version)
      : reader_(bytes, "the index"), version_(format_version) {}

  Index Read(const ImageSpec& image, bool is_preview) {
    Index index;
    const uint8_t first = reader_.Byte();
    const bool has_preview = version_ > 1 && !is_preview && (first & kPreviewBit) != 0;
    index.grid = {image.width, image.height,
                  CheckedTileSide(first - (has_preview ? kPreviewBit : 0)),
                  CheckedTileSide(reader_.Byte())};
    ReadGroups(image.format, index);
    for (size_t tile = index.grid.count(); tile > 0; --tile) {
      for (const StoredGroup& group : index.groups) {
        index.first_layers.push_back(index.layers.size());
        ReadLayers(group, index.layers);
      }
    }
    index.first_layers.push_back(index.layers.size());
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
    const bool plain = format.is_plain();
    for (size_t first = 0; first < format.size(); first += index.groups.back().channels.channels) {
      const size_t count = plain ? format.size() : reader_.Byte();
      bool possible = count != 0 && count <= kMaxLayerChannels && first + count <= format.size();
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

  void ReadLayers(const StoredGroup& group, std::vector<StoredLayer>& layers) {
    const size_t first = layers.size();
    size_t channels = 0;
    while (channels < group.channels.channels) {
      const StoredLayer layer = ReadEntry(layers);
      if (!layer.kind.IsPossible() || !Fits(layer.kind, layers.size() == first, group)) {
        FailDamaged("the index describes an impossible layer");
      }
      layers.push_back(layer);
      channels += layer.kind.traits().has_pixels ? layer.kind.channels : 0;
      if (layer.kind.tool == Tool::kLossy && TraitsOf(group.channels.type).floating) {
        layers.push_back(ReadEntry(layers));
        if (layers.back().kind != LayerKind{Tool::kExceptions, layer.kind.channels}) {
          FailDamaged("a lossy layer of half or float lacks its exceptions");
        }
      }
    }
    if (channels > group.channels.channels) {
      FailDamaged("a tile has more channels than the image");
    }
  }

  size_t ReadDistance(const std::vector<StoredLayer>& earlier) {
    const uint64_t distance = reader_.Varint();
    if (distance == 0 || distance > earlier.size()) {
      FailDamaged("the index refers to a layer that does not exist");
    }
    return distance;
  }

  StoredLayer ReadEntry(const std::vector<StoredLayer>& earlier) {
    const uint8_t byte = reader_.Byte();
    if (byte != kBase || version_ == 1) {
      return ReadStored(byte, earlier);
    }
    const size_t distance = ReadDistance(earlier);
    const StoredLayer& base = earlier[earlier.size() - distance];
    StoredLayer layer = ReadStored(reader_.Byte(), earlier);
    if (base.base_distance != 0 || base.kind.channels != layer.kind.channels ||
        !base.kind.traits().takes_palette || !layer.kind.traits().takes_palette) {
      FailDamaged("the index gives a layer an impossible base");
    }
    layer.base_distance = distance;
    return layer;
  }

  StoredLayer ReadStored(uint8_t byte, const std::vector<StoredLayer>& earlier) {
    if (byte == kRepeat && version_ > 1) {
      StoredLayer repeated = earlier[earlier.size() - ReadDistance(earlier)];
      repeated.base_distance = 0;
      return repeated;
    }
    StoredLayer layer{LayerKind::FromByte(byte), offset_};
    if (!layer.kind.IsKnownTo(version_)) {
      throw Failure(BELLEVUE_ERROR_UNSUPPORTED, "the file uses layer type " + std::to_string(byte) +
                                                    ", unknown to this release");
    }
    for (size_t s = 0; s < layer.kind.segment_count(); ++s) {
      const uint64_t size = reader_.Varint();
      if (size > kMaxSegmentBytes) {
        FailDamaged("the index gives a segment of " + std::to_string(size) + " bytes");
      }
      layer.sizes[s] = static_cast<uint32_t>(size);
      layer.checksums[s] = static_cast<uint32_t>(reader_.Integer(4));
      offset_ += size;
    }
    return layer;
  }

  ByteReader reader_;
  uint32_t version_;
  uint64_t offset_ = 0;
};

uint64_t MaxEntryBytes(const ImageSpec& image) {
  constexpr uint64_t kMaxGroupBytes = 1024 + kMaxStepTables * 256;
  constexpr uint64_t kMaxLayerBytes = 1 + kMaxSegments * (9 + 4);
  const TileGrid finest{image.width, image.height, kTileUnit, kTileUnit};
  const uint64_t channels = image.channels() != 0 ? image.channels() : BELLEVUE_MAX_CHANNELS;
  const uint64_t groups = image.format.is_plain() ? 1 : channels;
  return groups * kMaxGroupBytes + finest.count() * (channels + groups) * kMaxLayerBytes;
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

Bytes IndexPreamble(const TileGrid& grid, std::span<const StoredGroup> groups, bool plain,
                    bool has_preview) {
  Bytes index = {
      static_cast<uint8_t>(grid.tile_width / kTileUnit | (has_preview ? kPreviewBit : 0)),
      static_cast<uint8_t>(grid.tile_height / kTileUnit)};
  for (const StoredGroup& group : groups) {
    if (!plain) {
      index.push_back(static_cast<uint8_t>(group.channels.channels));
    }
    WriteLossyFormat(group.lossy, index);
  }
  return index;
}

void AppendIndexEntry(Bytes& index, const StoredLayer& layer) {
  index.push_back(layer.kind.ToByte());
  for (size_t s = 0; s < layer.kind.segment_count(); ++s) {
    AppendVarint(index, layer.sizes[s]);
    AppendInteger(index, layer.checksums[s], 4);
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

Index ReadIndex(ByteSpan bytes, const ImageSpec& image, uint32_t format_version,
                uint64_t payload_size) {
  IndexReader reader(bytes, format_version);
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
