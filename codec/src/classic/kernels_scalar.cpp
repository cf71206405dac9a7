// The kernels without vectors: the portable fallback, and the measure of the vector ones.
#include <algorithm>
#include <cstdlib>

#include "classic/kernels.h"

namespace bellevue::core::classic {
namespace {

uint8_t Clamp(int value) { return static_cast<uint8_t>(std::clamp(value, 0, 255)); }

uint8_t Weigh(Weights weights, int red, int green, int blue) {
  return static_cast<uint8_t>(
      (weights.red * red + weights.green * green + weights.blue * blue + weights.bias) >> 8);
}

void SplitPixels(const uint8_t* pixels, uint32_t channels, bool yuv, const PlaneRows& planes,
                 size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) {
    const uint8_t* pixel = pixels + i * channels;
    if (channels % 2 == 0) {
      planes[channels - 1][i] = pixel[channels - 1];
    }
    if (channels < 3) {
      planes[0][i] = pixel[0];
      continue;
    }
    const uint8_t red = pixel[0];
    const uint8_t green = pixel[1];
    const uint8_t blue = pixel[2];
    planes[0][i] = yuv ? Weigh(kUWeights, red, green, blue) : blue;
    planes[1][i] = yuv ? Weigh(kYWeights, red, green, blue) : green;
    planes[2][i] = yuv ? Weigh(kVWeights, red, green, blue) : red;
  }
}

void MergePixels(const PlaneRows& planes, uint32_t channels, bool yuv, uint8_t* pixels,
                 size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) {
    uint8_t* pixel = pixels + i * channels;
    if (channels % 2 == 0) {
      pixel[channels - 1] = planes[channels - 1][i];
    }
    if (channels < 3) {
      pixel[0] = planes[0][i];
    } else if (yuv) {
      const int u = planes[0][i] - kNeutral;
      const int y = planes[1][i];
      const int v = planes[2][i] - kNeutral;
      pixel[0] = Clamp(y + v + ((kRedPerV * v + 128) >> 8));
      pixel[1] = Clamp(y - v + ((kGreenPerU * u + kGreenPerV * v + 128) >> 8));
      pixel[2] = Clamp(y + u + ((kBluePerU * u + 128) >> 8));
    } else {
      pixel[0] = planes[2][i];
      pixel[1] = planes[1][i];
      pixel[2] = planes[0][i];
    }
  }
}

void SplitBlocks(const uint8_t* upper, const uint8_t* lower, uint8_t* means,
                 Contrasts<uint8_t> contrasts, size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) {
    const int a = upper[2 * i];
    const int b = upper[2 * i + 1];
    const int c = lower[2 * i];
    const int d = lower[2 * i + 1];
    means[i] = Clamp((a + b + c + d + 2) >> 2);
    contrasts.x[i] = Clamp((a - b + c - d + 514) >> 2);
    contrasts.y[i] = Clamp((a + b - c - d + 514) >> 2);
    contrasts.t[i] = Clamp((a - b - c + d + 514) >> 2);
  }
}

void MergeBlocks(const uint8_t* means, Contrasts<int16_t> contrasts, uint8_t* upper, uint8_t* lower,
                 size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) {
    const int m = means[i];
    const int x = contrasts.x[i];
    const int y = contrasts.y[i];
    const int t = contrasts.t[i];
    upper[2 * i] = Clamp(m + x + y + t);
    upper[2 * i + 1] = Clamp(m - x + y - t);
    lower[2 * i] = Clamp(m + x - y - t);
    lower[2 * i + 1] = Clamp(m - x - y + t);
  }
}

int Prediction(Neighbours means, size_t i) { return (means.before[i] - means.after[i]) >> 3; }

void Quantize(uint8_t* contrasts, Neighbours means, int step, size_t begin, size_t end) {
  for (size_t i = begin; i < end; ++i) {
    const int residual = Clamp(contrasts[i] - Prediction(means, i)) - kNeutral;
    const int magnitude = (std::abs(residual) + step / 2) / step;
    contrasts[i] = Clamp(kNeutral + (residual < 0 ? -magnitude : magnitude));
  }
}

void Dequantize(const uint8_t* codes, Neighbours means, int step, int16_t* contrasts, size_t begin,
                size_t end) {
  for (size_t i = begin; i < end; ++i) {
    const int residual = std::clamp((codes[i] - kNeutral) * step, -128, 127);
    contrasts[i] = static_cast<int16_t>(residual + Prediction(means, i));
  }
}

constexpr DecodingKernels kDecoding = {MergePixels, SplitBlocks, MergeBlocks, Dequantize};

}  // namespace

const DecodingKernels& ScalarDecodingKernels() { return kDecoding; }

const Kernels& ScalarKernels() {
  static constexpr Kernels kKernels = {kDecoding, SplitPixels, Quantize};
  return kKernels;
}

}  // namespace bellevue::core::classic
