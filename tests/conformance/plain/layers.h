// The layers of the modern profile, and the transform that they share.
#ifndef BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_
#define BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_

#include <array>
#include <vector>

#include "conformance/plain/sheets.h"

namespace plain {

enum Tool { kLossy, kGuide, kWavelet, kDifferences, kZstandard };

struct Layer {
  // The tile.
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  int tool = 0;
  int first_channel = 0;
  int channels = 0;
  bool decorrelated = false;
  bool palette = false;
  std::vector<Span> segments;
};

using Bands = std::array<Plane, 3>;  // x, y and t.
using Steps = std::array<int64_t, 16>;

struct StepTable {
  bool decorrelated = false;
  std::vector<Steps> steps;  // For each lossy channel.
};

// The lossy layers' part of the index.
struct StepTables {
  std::vector<StepTable> tables;
  int channels = 0;
  bool entry_decorrelated = false;
};

StepTables ReadStepTables(Reader& index, const Decoded& image);

// Reads the sheet set of level `k`. `sheets` holds the parents before, and this level's after.
std::vector<Bands> ReadLevel(Reader& segment, const Layer& layer, int k, Planes& sheets,
                             Coder& coder);

// M[k-1], which has the given size, from M[k].
Plane Refine(const Plane& means, const Bands& bands, int width, int height, Wrap wrap);

void ClampToSamples(Planes& planes, Wrap wrap);

Pyramid DecodeExact(const Layer& layer, Wrap wrap, Features& features);

// Decodes the lossy ones among `layers`, with the help of the guides, into `pyramid`.
void DecodeLossy(const std::vector<Layer>& layers, const StepTables& tables, Decoded& image,
                 Pyramid& pyramid);

inline void PasteLayer(const Layer& layer, const Pyramid& tile, Pyramid& pyramid) {
  for (int s = 0; s < kSizes; ++s) {
    for (int c = 0; c < layer.channels; ++c) {
      pyramid[s][layer.first_channel + c].Paste(tile[s][c], layer.left >> s, layer.top >> s);
    }
  }
}

}  // namespace plain

#endif  // BELLEVUE_TESTS_CONFORMANCE_PLAIN_LAYERS_H_
