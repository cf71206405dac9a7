// "Sheets" and "Differences".
#ifndef BELLEVUE_TESTS_CONFORMANCE_PLAIN_SHEETS_H_
#define BELLEVUE_TESTS_CONFORMANCE_PLAIN_SHEETS_H_

#include <array>
#include <cstdint>

#include "conformance/plain/profiles.h"

namespace plain {

struct SheetShape {
  int bands;
  int band_width;
  int stride;
  int rows;
};

// What lasts through the segments of one layer.
struct Coder {
  Coder(Wrap layer_wrap, int channel_count, Features& file_features)
      : wrap(layer_wrap), channels(channel_count), features(file_features) {}

  // Narrow and wide layers have different arithmetic, so a feature counts once for each.
  void Note(const std::string& feature, bool used = true) const {
    if (used) {
      features.insert((wrap.wide() ? "wide " : "narrow ") + feature);
    }
  }

  Wrap wrap;
  int channels;
  Features& features;
  std::array<int64_t, 32> states{};
};

// Reads the rest of a segment. `parents` is empty if there are none.
Planes ReadSheetSet(Reader& segment, const SheetShape& shape, const Planes& parents, Coder& coder);

// Reads a layer's first segment.
Planes ReadDifferences(Span bytes, int width, int height, Coder& coder);

}  // namespace plain

#endif  // BELLEVUE_TESTS_CONFORMANCE_PLAIN_SHEETS_H_
