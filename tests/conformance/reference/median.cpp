// "Median chunks".
#include <cstdlib>

#include "conformance/reference/chunks.h"

namespace reference {
namespace {

struct Predictor {
  int64_t origin = 0;
  bool coded = false;
  std::array<int64_t, 6> weights{};  // wa, wb, wc, wd, w1 and w2.
};

// `coder.channels` counts the coded planes so far.
Predictor ReadPredictor(Reader& segment, Coder& coder) {
  Predictor predictor;
  const int bits = coder.wrap.deep() ? 32 : coder.wrap.sample_bits + 1;
  predictor.origin = segment.Bits(bits - 1);
  predictor.origin -= segment.Bits(1) << (bits - 1);
  coder.Note("negative origin", predictor.origin < 0);
  predictor.coded = segment.Bits(1) == 0;
  if (!predictor.coded) {
    coder.Note("flat plane");
    return predictor;
  }
  const int before = coder.channels++;
  const int count = segment.Bits(1) == 1 ? 4 + std::min(before, 2) : 0;
  coder.Note(count == 0 ? "no median weights" : std::to_string(count) + " median weights");
  for (int n = 0; n < count; ++n) {
    predictor.weights[n] = Unfold(segment.Golomb(2));
    Require(std::abs(predictor.weights[n]) <= 63, "a median weight");
    coder.Note("largest median weight", std::abs(predictor.weights[n]) == 63);
  }
  if (before > 0) {
    coder.context_weights[before] = segment.Bits(2);
    coder.Note("context weight " + std::to_string(coder.context_weights[before]));
  }
  return predictor;
}

// Fills `x` from coded plane number `n`.
void Predict(const Predictor& predictor, const Planes& coded, int n, Wrap wrap, Plane& x) {
  const auto at = [&](int i, int j) {
    j -= i < 0 ? 1 : 0;
    return j < 0 ? predictor.origin : x.Nearest(i, j);
  };
  const std::array<int64_t, 6>& w = predictor.weights;
  x.ForEach([&](int i, int j) {
    const int64_t a = at(i - 1, j);
    const int64_t b = at(i, j - 1);
    const int64_t c = at(i - 1, j - 1);
    const int64_t d = at(i + 1, j - 1);
    const int64_t m = Median(a, b, wrap(a + b - c));
    int64_t s = j == 0 ? 0 : w[0] * (a - m) + w[1] * (b - m) + w[2] * (c - m) + w[3] * (d - m);
    for (int back = 1; back <= std::min(n, 2); ++back) {
      s += w[3 + back] * coded[n - back](i, j);
    }
    x.At(i, j) = wrap(coded[n](i, j) + m + (wrap(s + 16) >> 5));
  });
}

}  // namespace

Planes ReadMedian(Span bytes, int width, int height, bool decorrelated, Coder& coder) {
  Reader segment(bytes);
  const Wrap wrap = coder.wrap;
  Coder set(wrap, 0, coder.features);
  set.shape_bits = 3;
  ReadStates(segment, set);
  std::vector<Predictor> predictors(coder.channels);
  for (Predictor& predictor : predictors) {
    predictor = ReadPredictor(segment, set);
  }
  coder.Note("no coded plane", set.channels == 0);
  const Planes coded = ReadPlaneSet(segment, {1, width, width, height}, {}, set);

  Planes planes(coder.channels, Plane(width, height));
  for (int c = 0, n = 0; c < coder.channels; ++c) {
    if (predictors[c].coded) {
      Predict(predictors[c], coded, n++, wrap, planes[c]);
    } else {
      std::ranges::fill(planes[c].values, predictors[c].origin);
    }
  }
  if (decorrelated) {
    std::swap(planes[0], planes[1]);
    for (const int c : {0, 2}) {
      planes[c].ForEach(
          [&](int i, int j) { planes[c].At(i, j) = wrap(planes[c](i, j) + planes[1](i, j)); });
    }
  }
  bool clamped = false;
  for (Plane& plane : planes) {
    for (int64_t& value : plane.values) {
      value = wrap.deep() ? value & wrap.max_sample() : value;
      clamped = clamped || value < 0 || value > wrap.max_sample();
    }
  }
  coder.Note("clamped median", clamped);
  ClampToSamples(planes, wrap);
  return planes;
}

}  // namespace reference
