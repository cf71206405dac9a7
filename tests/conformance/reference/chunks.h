// The chunks of the modern profile, and the transform that they share.
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_CHUNKS_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_CHUNKS_H_

#include <array>
#include <optional>
#include <vector>

#include "conformance/reference/coefficient_planes.h"

namespace reference {

enum Tool { kLossy, kCoarseOnly, kWavelet, kDifferences, kZstandard, kMedian, kExceptions };

// What an entry of the index gives, and a repeat takes over.
struct Entry {
  int tool = 0;
  int channels = 0;
  bool decorrelated = false;
  bool palette = false;
  bool value_map = false;
  std::vector<Span> segments;

  [[nodiscard]] bool codes_numbers() const { return tool >= kDifferences && tool <= kMedian; }
};

// An entry without its segments, for samples of `type`.
Entry ParseKind(int kind, int type);

struct Chunk : Entry {
  // The tile.
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  int first_channel = 0;  // In the group.
  std::optional<Entry> base;
};

// Up to four channels of the image or of its preview.
struct Group {
  int version;
  int width;
  int height;
  int channels;
  int type;
  int bits;  // Of the samples of its lossy and wavelet chunks.
  Features& features;
};

using Bands = std::array<Plane, 3>;  // x, y and t.
using Steps = std::array<int64_t, 16>;

struct StepTable {
  bool decorrelated = false;
  bool narrow_fine_levels = false;
  std::vector<Steps> steps;  // For each lossy channel.
};

// The lossy chunks' part of the index.
struct StepTables {
  std::vector<StepTable> tables;
  int channels = 0;
  bool entry_decorrelated = false;
};

StepTables ReadStepTables(Reader& index, const Group& group);

// Reads the plane set of level `k`. `planes` holds the parents before, and this level's after.
std::vector<Bands> ReadLevel(Reader& segment, const Chunk& chunk, int k, Planes& planes,
                             Coder& coder);

// M[k-1], which has the given size, from M[k].
Plane Refine(const Plane& means, const Bands& bands, int width, int height, Wrap wrap);

void ClampToSamples(Planes& planes, Wrap wrap);

Pyramid DecodeWavelet(const Chunk& chunk, Wrap wrap, Features& features);

// The numbers of a chunk of tools 3 to 5, from what follows its value map.
Planes ReadNumbers(Span bytes, const Chunk& chunk, Coder& coder);
Planes ReadMedian(Span bytes, int width, int height, bool decorrelated, Coder& coder);

// The bits of the samples of a chunk of tools 3 to 5.
Planes DecodeSamples(const Chunk& chunk, int type, Features& features);

// Decodes the lossy ones among `chunks`, with the help of the coarse-only ones, into `pyramid`.
void DecodeLossy(const std::vector<Chunk>& chunks, const StepTables& tables, const Group& group,
                 Pyramid& pyramid);

// The bits of a tile's half or float samples, from its lossy chunk's codes.
Planes DecodeExceptions(const Chunk& chunk, Planes codes, int type, Features& features);

// Every size of a chunk that is decoded whole.
Pyramid Reduce(const Planes& whole, int type);

inline void PasteChunk(const Chunk& chunk, const Pyramid& tile, Pyramid& pyramid) {
  for (int s = 0; s < kSizes; ++s) {
    for (int c = 0; c < chunk.channels; ++c) {
      pyramid[s][chunk.first_channel + c].Paste(tile[s][c], chunk.left >> s, chunk.top >> s);
    }
  }
}

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_CHUNKS_H_
