// "The modern profile": the way through its groups and chunks.
#include <algorithm>
#include <iterator>
#include <utility>

#include "conformance/reference/index.h"

namespace reference {
namespace {

Pyramid DecodeGroup(const GroupIndex& index) {
  const Group& group = index.group;
  Pyramid pyramid;
  for (int s = 0; s < kSizes; ++s) {
    pyramid[s].assign(group.channels, Plane(Half(group.width, s), Half(group.height, s)));
  }
  std::vector<Chunk> lossy;
  std::ranges::copy_if(index.chunks, std::back_inserter(lossy),
                       [](const Chunk& chunk) { return chunk.tool <= kCoarseOnly; });
  DecodeLossy(lossy, index.steps, group, pyramid);

  for (Chunk chunk : index.chunks) {
    if (chunk.tool == kWavelet) {
      PasteChunk(chunk, DecodeWavelet(chunk, Wrap{group.bits}, group.features), pyramid);
    } else if (chunk.codes_numbers()) {
      PasteChunk(chunk, Reduce(DecodeSamples(chunk, group.type, group.features), group.type),
                 pyramid);
    } else if (chunk.tool == kExceptions) {
      chunk.first_channel = 0;
      Planes codes(chunk.channels);
      for (int c = 0; c < chunk.channels; ++c) {
        codes[c] = pyramid[0][c].Part(chunk.left, chunk.top, chunk.width, chunk.height);
      }
      PasteChunk(chunk,
                 Reduce(DecodeExceptions(chunk, codes, group.type, group.features), group.type),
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

}  // namespace reference
