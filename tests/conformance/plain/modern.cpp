// The index of "The modern profile", and the way through its tiles.
#include <algorithm>

#include "conformance/plain/layers.h"

namespace plain {
namespace {

constexpr std::array kToolNames = {"lossy", "guide", "wavelet", "differences", "zstandard"};
constexpr std::array kSegmentCounts = {6, 4, 6, 1, 1};

struct Index {
  int tile_width = 0;
  int tile_height = 0;
  StepTables steps;
  std::vector<Layer> lossy_and_guides;
  std::vector<Layer> exact;
  Plane first_tools;  // For each tile.
};

Index ReadIndexHead(Reader& reader, const Decoded& image) {
  Index index;
  for (int* side : {&index.tile_width, &index.tile_height}) {
    *side = 64 * reader.Bits(8);
    Require(*side >= 64 && *side <= 1024, "the size of a tile");
  }
  index.steps = ReadStepTables(reader, image);
  return index;
}

void ReadEntry(Reader& reader, Reader& payload, Layer& layer) {
  layer.tool = reader.Bits(3);
  layer.channels = reader.Bits(2) + 1;
  layer.decorrelated = reader.Bits(1) == 1;
  layer.palette = reader.Bits(1) == 1;
  Require(reader.Bits(1) == 0 && layer.tool <= kZstandard, "an unknown tool");
  Require(!layer.decorrelated || layer.channels >= 3, "too few channels to decorrelate");
  Require(!layer.palette || layer.tool >= kDifferences, "a palette with the wrong tool");
  layer.segments.resize(kSegmentCounts[layer.tool]);
  for (Span& segment : layer.segments) {
    segment = payload.Take(reader.Varint());
    Require(segment.size() <= 1 << 25 && Crc(segment) == reader.Bits(32), "a segment's CRC");
  }
}

void NoteLayer(const Layer& layer, Decoded& image) {
  const Coder coder(Wrap{image.bits}, layer.channels, image.features);
  const std::string tool = kToolNames[layer.tool];
  coder.Note(tool + (layer.decorrelated ? " decorrelated" : " independent"),
             !layer.palette && layer.channels >= 3);
  image.features.insert(tool + " of " + std::to_string(layer.channels));
  coder.Note("several layers", layer.first_channel > 0);
}

void ReadTile(Reader& reader, Reader& payload, int i, int j, Index& index, Decoded& image) {
  Layer layer;
  layer.left = i * index.tile_width;
  layer.top = j * index.tile_height;
  layer.width = std::min(index.tile_width, image.width - layer.left);
  layer.height = std::min(index.tile_height, image.height - layer.top);
  for (bool first = true; layer.first_channel < image.channels; first = false) {
    ReadEntry(reader, payload, layer);
    Require(layer.first_channel + layer.channels <= image.channels, "too many channels");
    if (first) {
      index.first_tools.At(i, j) = layer.tool;
    }
    if (layer.tool <= kGuide) {
      Require(first && layer.channels == index.steps.channels &&
                  layer.decorrelated == index.steps.entry_decorrelated,
              "a lossy or guide layer does not fit the index");
    }
    (layer.tool <= kGuide ? index.lossy_and_guides : index.exact).push_back(layer);
    NoteLayer(layer, image);
    layer.first_channel += layer.tool == kGuide ? 0 : layer.channels;
  }
}

void CheckNeighbours(const Plane& tools) {
  tools.ForEach([&](int i, int j) {
    const Plane around = tools.Part(i - 1, j - 1, 3, 3);
    Require(tools(i, j) != kLossy || std::ranges::max(around.values) <= kGuide, "a missing guide");
  });
}

void NoteTiles(const Index& index, Decoded& image) {
  const Plane& tools = index.first_tools;
  const bool lossy = std::ranges::min(tools.values) == kLossy;
  const Coder coder(Wrap{image.bits}, image.channels, image.features);
  coder.Note(lossy ? "lossy tiles both ways" : "exact tiles both ways",
             tools.width > 1 && tools.height > 1);
  coder.Note("exact tile without a guide", lossy && std::ranges::max(tools.values) > kGuide);
  const int least = std::min({index.tile_width, index.tile_height});
  NoteIf(least == 64 && tools.values.size() > 1, "smallest tile", image.features);
  NoteIf(index.tile_width == 1024 && tools.width > 1, "widest tile", image.features);
  NoteIf(index.tile_height == 1024 && tools.height > 1, "tallest tile", image.features);
}

}  // namespace

Pyramid DecodeModern(Span index_bytes, Span payload_bytes, Decoded& image) {
  Reader reader(index_bytes);
  Reader payload(payload_bytes);
  Index index = ReadIndexHead(reader, image);
  index.first_tools = Plane((image.width + index.tile_width - 1) / index.tile_width,
                            (image.height + index.tile_height - 1) / index.tile_height);
  index.first_tools.ForEach([&](int i, int j) { ReadTile(reader, payload, i, j, index, image); });
  Require(reader.done() && payload.done(), "bytes after the last entry or segment");
  CheckNeighbours(index.first_tools);
  NoteTiles(index, image);

  Pyramid pyramid;
  for (int s = 0; s < kSizes; ++s) {
    pyramid[s].assign(image.channels, Plane(Half(image.width, s), Half(image.height, s)));
  }
  DecodeLossy(index.lossy_and_guides, index.steps, image, pyramid);
  for (const Layer& layer : index.exact) {
    PasteLayer(layer, DecodeExact(layer, Wrap{image.bits}, image.features), pyramid);
  }
  return pyramid;
}

}  // namespace plain
