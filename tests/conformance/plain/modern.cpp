// "The modern profile": the way through its groups and layers.
#include <algorithm>
#include <iterator>
#include <utility>

#include "conformance/plain/index.h"

namespace plain {
namespace {

Pyramid DecodeGroup(const GroupIndex& index) {
  const Group& group = index.group;
  Pyramid pyramid;
  for (int s = 0; s < kSizes; ++s) {
    pyramid[s].assign(group.channels, Plane(Half(group.width, s), Half(group.height, s)));
  }
  std::vector<Layer> lossy;
  std::ranges::copy_if(index.layers, std::back_inserter(lossy),
                       [](const Layer& layer) { return layer.tool <= kCoarseOnly; });
  DecodeLossy(lossy, index.steps, group, pyramid);

  for (Layer layer : index.layers) {
    if (layer.tool == kWavelet) {
      PasteLayer(layer, DecodeWavelet(layer, Wrap{group.bits}, group.features), pyramid);
    } else if (layer.codes_numbers()) {
      PasteLayer(layer, Reduce(DecodeSamples(layer, group.type, group.features), group.type),
                 pyramid);
    } else if (layer.tool == kExceptions) {
      layer.first_channel = 0;
      Planes codes(layer.channels);
      for (int c = 0; c < layer.channels; ++c) {
        codes[c] = pyramid[0][c].Part(layer.left, layer.top, layer.width, layer.height);
      }
      PasteLayer(layer,
                 Reduce(DecodeExceptions(layer, codes, group.type, group.features), group.type),
                 pyramid);
    }
  }
  return pyramid;
}

Pyramid DecodeGroups(const Index& index) {
  Pyramid pyramid;
  for (const GroupIndex& group : index.groups) {
    Pyramid part = DecodeGroup(group);
    for (int s = 0; s < kSizes; ++s) {
      std::ranges::move(part[s], std::back_inserter(pyramid[s]));
    }
  }
  return pyramid;
}

}  // namespace

Pyramid DecodeModern(Span index_bytes, Span payload_bytes, Decoded& image) {
  Reader reader(index_bytes);
  Reader payload(payload_bytes);
  const Index index = ReadIndex(reader, payload, image.width, image.height, image);
  Pyramid pyramid = DecodeGroups(index);
  if (index.has_preview) {
    const Index preview =
        ReadIndex(reader, payload, Half(image.width, 3), Half(image.height, 3), image);
    Require(image.version == 2 && !preview.has_preview, "a preview out of place");
    image.features.insert("preview");
    Pyramid small = DecodeGroups(preview);
    for (int s = 3; s < kSizes; ++s) {
      pyramid[s] = std::move(small[s - 3]);
    }
  }
  Require(reader.done() && payload.done(), "bytes after the last entry or segment");
  return pyramid;
}

}  // namespace plain
