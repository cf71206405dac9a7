#include "modern/entropy/narrowing.h"

#include <algorithm>

namespace bellevue::core::modern {
namespace {

// The weights of a context add up to at most 24, so no activity then passes 16 bits.
constexpr uint32_t kLargestNarrowValue = 2047;
static_assert(24 * kLargestNarrowValue <= UINT16_MAX);

bool AreSmall(std::span<const int32_t> values) {
  uint32_t bits = 0;
  for (const int32_t value : values) {
    bits |= Magnitude(value);
  }
  return bits <= kLargestNarrowValue;
}

}  // namespace

bool DecodesAsNarrow(Arena& arena, ByteSpan segment, const PlaneShape& shape, size_t channels) {
  const Arena::Scope scope(arena);
  BitReader bits(segment);
  for (size_t c = 0; c < channels; ++c) {
    const ClassCoding coding = ReadModel(bits, shape, {Depth::kWide, kSmoothShapes}).coding;
    if (coding.activity_shift != 0 || coding.most_low_bits != 0) {
      return false;
    }
  }
  return AreSmall(ReadEscapes(bits, Depth::kWide, arena, shape.rows * shape.width() * channels, 0));
}

std::optional<CoefficientPlanes<int16_t>> Narrowed(Arena& arena,
                                                   const CoefficientPlanes<int32_t>& wide) {
  auto narrow = CoefficientPlanes<int16_t>::Make(arena, wide.shape, wide.channels);
  narrow.nonzero = wide.nonzero;
  for (size_t c = 0; c < wide.channels; ++c) {
    for (size_t y = 0; y < wide.shape.rows; ++y) {
      const std::span row(wide.Values(c, y), wide.shape.width());
      if (!AreSmall(row)) {
        return std::nullopt;
      }
      std::ranges::transform(row, narrow.planes[c].row(y),
                             [](int32_t value) { return static_cast<int16_t>(value); });
    }
  }
  return narrow;
}

}  // namespace bellevue::core::modern
