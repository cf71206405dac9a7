// "Lossy half and float".
#include <bit>
#include <cmath>
#include <cstdlib>

#include "conformance/reference/chunks.h"
#include "support/half.h"

namespace reference {
namespace {

constexpr int kZeroCode = 32768;
constexpr int kKnee = 5376;

float Magnitude(int64_t distance) {
  static const std::vector<double> v = [] {
    std::vector<double> made(kZeroCode + 1);
    for (int e = 0; e <= kZeroCode; ++e) {
      const double x = static_cast<double>(e) / kKnee;
      made[e] = e <= kKnee ? x * x * std::sqrt(std::sqrt(x)) : made[e - 1] * (1 + 2.2 / kKnee);
    }
    return made;
  }();
  return static_cast<float>(std::min(v.at(distance), 65504.0));
}

void CodesToSamples(Plane& plane, bool may_be_negative, int type, Features& features) {
  const std::string name = NameOf(type);
  NoteIf(std::ranges::min(plane.values) < kZeroCode,
         name + (may_be_negative ? " negative code" : " code cut at zero"), features);
  NoteIf(Magnitude(std::abs(std::ranges::max(plane.values) - kZeroCode)) == 65504,
         name + " largest code", features);
  for (int64_t& value : plane.values) {
    float sample = Magnitude(std::abs(value - kZeroCode));
    if (value < kZeroCode) {
      sample = may_be_negative ? -sample : 0.0F;
    }
    value = type == kHalf ? bellevue::test::FloatToHalf(sample) : std::bit_cast<uint32_t>(sample);
  }
}

}  // namespace

Planes DecodeExceptions(const Chunk& chunk, Planes codes, int type, Features& features) {
  Reader segment(chunk.segments[0]);
  const int64_t signs = segment.Bits(8);
  for (int c = 0; c < chunk.channels; ++c) {
    CodesToSamples(codes[c], (signs >> c & 1) == 1, type, features);
  }
  features.insert(segment.done() ? "no exceptions" : "exceptions");
  if (segment.done()) {
    return codes;
  }
  Chunk inner = chunk;
  static_cast<Entry&>(inner) = ParseKind(segment.Bits(8), type);
  Require(inner.codes_numbers() && inner.channels == chunk.channels, "the exceptions' kind");
  features.insert("exceptions by tool " + std::to_string(inner.tool));
  inner.segments = {segment.Rest()};
  const Planes exceptions = DecodeSamples(inner, type, features);
  for (int c = 0; c < chunk.channels; ++c) {
    codes[c].ForEach([&](int i, int j) {
      codes[c].At(i, j) = exceptions[c](i, j) != 0 ? exceptions[c](i, j) : codes[c](i, j);
    });
  }
  return codes;
}

}  // namespace reference
