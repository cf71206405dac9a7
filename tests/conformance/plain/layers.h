// The layers of the modern profile, and the transform that they share.
#ifndef BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_
#define BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_

#include <array>
#include <optional>
#include <vector>

#include "conformance/plain/coefficient_planes.h"

namespace plain {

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

struct Layer : Entry {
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
  int bits;  // Of the samples of its lossy and wavelet layers.
  Features& features;
};

using Bands = std::array<Plane, 3>;  // x, y and t.
using Steps = std::array<int64_t, 16>;

struct StepTable {
  bool decorrelated = false;
  bool narrow_fine_levels = false;
  std::vector<Steps> steps;  // For each lossy channel.
};

// The lossy layers' part of the index.
struct StepTables {
  std::vector<StepTable> tables;
  int channels = 0;
  bool entry_decorrelated = false;
};

StepTables ReadStepTables(Reader& index, const Group& group);

// Reads the plane set of level `k`. `planes` holds the parents before, and this level's after.
std::vector<Bands> ReadLevel(Reader& segment, const Layer& layer, int k, Planes& planes,
                             Coder& coder);

// M[k-1], which has the given size, from M[k].
Plane Refine(const Plane& means, const Bands& bands, int width, int height, Wrap wrap);

void ClampToSamples(Planes& planes, Wrap wrap);

Pyramid DecodeWavelet(const Layer& layer, Wrap wrap, Features& features);

// The numbers of a layer of tools 3 to 5, from what follows its value map.
Planes ReadNumbers(Span bytes, const Layer& layer, Coder& coder);
Planes ReadMedian(Span bytes, int width, int height, bool decorrelated, Coder& coder);

// The bits of the samples of a layer of tools 3 to 5.
Planes DecodeSamples(const Layer& layer, int type, Features& features);

// Decodes the lossy ones among `layers`, with the help of the coarse-only ones, into `pyramid`.
void DecodeLossy(const std::vector<Layer>& layers, const StepTables& tables, const Group& group,
                 Pyramid& pyramid);

// The bits of a tile's half or float samples, from its lossy layer's codes.
Planes DecodeExceptions(const Layer& layer, Planes codes, int type, Features& features);

// Every size of a layer that is decoded whole.
Pyramid Reduce(const Planes& whole, int type);

inline void PasteLayer(const Layer& layer, const Pyramid& tile, Pyramid& pyramid) {
  for (int s = 0; s < kSizes; ++s) {
    for (int c = 0; c < layer.channels; ++c) {
      pyramid[s][layer.first_channel + c].Paste(tile[s][c], layer.left >> s, layer.top >> s);
    }
  }
}

}  // namespace plain

#endif  // BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_
