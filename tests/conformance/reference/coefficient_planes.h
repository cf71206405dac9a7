// "Coefficient planes" and "Differences".
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_COEFFICIENT_PLANES_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_COEFFICIENT_PLANES_H_

#include <array>
#include <cstdint>

#include "conformance/reference/profiles.h"

namespace reference {

struct PlaneShape {
  int bands;
  int band_width;
  int stride;
  int rows;
};

// What lasts through the segments of one chunk.
struct Coder {
  Coder(Wrap chunk_wrap, int channel_count, Features& file_features)
      : wrap(chunk_wrap), channels(channel_count), features(file_features) {}

  // Narrow, wide and deep chunks have different arithmetic, so a feature counts once for each.
  void Note(const std::string& feature, bool used = true) const {
    if (used) {
      features.insert((wrap.narrow() ? "narrow " : (wrap.wide() ? "wide " : "deep ")) + feature);
    }
  }

  Wrap wrap;
  int channels;
  Features& features;
  std::array<int64_t, 32> states{};
  std::array<int64_t, 4> context_weights = {1, 1, 3, 1};
  int shape_bits = 2;
};

// Reads the bit string that starts a chunk's first segment.
void ReadStates(Reader& segment, Coder& coder);

// Reads the rest of a segment. `parents` is empty if there are none.
Planes ReadPlaneSet(Reader& segment, const PlaneShape& shape, const Planes& parents, Coder& coder);

// Reads a chunk's first segment.
Planes ReadDifferences(Span bytes, int width, int height, Coder& coder);

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_COEFFICIENT_PLANES_H_
