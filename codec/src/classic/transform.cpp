#include "classic/transform.h"

#include <algorithm>
#include <array>

namespace bellevue::core::classic {
namespace {

Neighbours NoPrediction(const Plane& means, uint32_t row) {
  return {means.row(row), means.row(row)};
}

}  // namespace

Transform::Transform(const Job& job)
    : kernels_(DecodingKernelsFor(ResolveSimd(job.simd))),
      quantizer_(job.settings.quantizer),
      block_filter_(job.settings.block_filter != 0),
      spare_width_(Reduced(job.image.width, 1)),
      spare_row_(2 * spare_width_ + 2),
      contrasts_(3 * spare_width_) {}

void Transform::Split(const Plane& samples, uint32_t block_row, uint8_t* means,
                      const Subbands* bands, uint32_t band_row) {
  // At an odd edge, the last row or column stands in for the missing one.
  const uint8_t* upper = samples.row(size_t{2} * block_row);
  const uint8_t* lower = samples.row(std::min(2 * block_row + 1, samples.height - 1));
  Contrasts<uint8_t> contrasts = {spare_row_.data(), spare_row_.data(), spare_row_.data()};
  if (bands != nullptr) {
    contrasts.x = bands->x.row(band_row);
    if (band_row < bands->y.height) {
      contrasts.y = bands->y.row(band_row);
      contrasts.t = bands->t.row(band_row);
    }
  }
  const size_t whole = samples.width / 2;
  kernels_.split_blocks(upper, lower, means, contrasts, 0, whole);
  if (samples.width % 2 != 0) {
    const std::array ab = {upper[2 * whole], upper[2 * whole]};
    const std::array cd = {lower[2 * whole], lower[2 * whole]};
    uint8_t dropped = 0;
    kernels_.split_blocks(ab.data(), cd.data(), means + whole,
                          {&dropped, contrasts.y + whole, &dropped}, 0, 1);
  }
}

void Transform::Split(const Plane& samples, const Plane& means, const Subbands* bands) {
  for (uint32_t row = 0; row < means.height; ++row) {
    Split(samples, row, means.row(row), bands, row);
  }
}

void Transform::Quantize(const Kernels& kernels, const Subbands& bands, int level,
                         const Plane& means) {
  const int step = Step(level);
  for (uint32_t row = 0; row < means.height; ++row) {
    kernels.quantize(bands.x.row(row), Beside(means, row), step, 0, bands.x.width);
    if (row < bands.y.height) {
      kernels.quantize(bands.y.row(row), AboveAndBelow(means, row), step, 0, bands.y.width);
      kernels.quantize(bands.t.row(row), NoPrediction(means, row), step, 0, bands.t.width);
    }
  }
}

void Transform::Merge(const Subbands& bands, int level, const Plane& means, uint32_t block_row,
                      const Plane& samples) {
  const int step = Step(level);
  const Contrasts<int16_t> contrasts = {contrasts_.data(), &contrasts_[spare_width_],
                                        &contrasts_[2 * spare_width_]};
  const size_t whole = bands.x.width;
  kernels_.dequantize(bands.x.row(block_row), Beside(means, block_row), step, contrasts.x, 0,
                      whole);
  uint8_t* upper = samples.row(0);
  uint8_t* lower = spare_row_.data();
  if (block_row < bands.y.height) {
    lower = samples.row(1);
    kernels_.dequantize(bands.y.row(block_row), AboveAndBelow(means, block_row), step, contrasts.y,
                        0, means.width);
    kernels_.dequantize(bands.t.row(block_row), NoPrediction(means, block_row), step, contrasts.t,
                        0, whole);
  } else {
    std::fill_n(contrasts.y, means.width, 0);
    std::fill_n(contrasts.t, means.width, 0);
  }
  kernels_.merge_blocks(means.row(block_row), contrasts, upper, lower, 0, whole);
  if (whole < means.width) {
    std::array<uint8_t, 2> ab{};
    std::array<uint8_t, 2> cd{};
    int16_t none = 0;
    kernels_.merge_blocks(means.row(block_row) + whole, {&none, contrasts.y + whole, &none},
                          ab.data(), cd.data(), 0, 1);
    upper[2 * whole] = ab[0];
    lower[2 * whole] = cd[0];
  }
}

void Transform::Merge(const Subbands& bands, int level, const Plane& means, const Plane& samples) {
  for (uint32_t row = 0; row < means.height; ++row) {
    Merge(bands, level, means, row, samples.Part(0, 2 * row, samples.width, 2));
  }
}

int Transform::Step(int level) const { return std::max(quantizer_ >> (level - 1), 1); }

Neighbours Transform::Beside(const Plane& means, uint32_t row) {
  if (!block_filter_) {
    return NoPrediction(means, row);
  }
  const uint8_t* source = means.row(row);
  spare_row_[0] = source[0];
  std::copy_n(source, means.width, &spare_row_[1]);
  spare_row_[means.width + 1] = source[means.width - 1];
  return {spare_row_.data(), &spare_row_[2]};
}

Neighbours Transform::AboveAndBelow(const Plane& means, uint32_t row) const {
  if (!block_filter_) {
    return NoPrediction(means, row);
  }
  return {means.row(std::max(row, 1U) - 1), means.row(std::min(row + 1, means.height - 1))};
}

void CopyPlane(const Plane& from, const Plane& to) {
  for (uint32_t y = 0; y < from.height; ++y) {
    std::copy_n(from.row(y), from.width, to.row(y));
  }
}

}  // namespace bellevue::core::classic
