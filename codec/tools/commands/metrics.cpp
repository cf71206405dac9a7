#include "commands/metrics.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "commands/report.h"
#include "formats/conversion.h"
#include "io/endian.h"
#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

constexpr uint32_t kSsimRadius = 5;
constexpr double kSsimSigma = 1.5;
constexpr double kSsimMeanFloor = 0.01 * 0.01;
constexpr double kSsimVarianceFloor = 0.03 * 0.03;

template <class Moments>
void AddWeighted(const Moments* values, double weight, std::vector<Moments>& sums) {
  for (size_t x = 0; x < sums.size(); ++x) {
    for (size_t i = 0; i < sums[x].size(); ++i) {
      sums[x][i] += weight * values[x][i];
    }
  }
}

}  // namespace

double Psnr(double squared_errors, double count) {
  return squared_errors == 0 ? std::numeric_limits<double>::infinity()
                             : 10 * std::log10(count / squared_errors);
}

SsimMeter::SsimMeter(uint32_t width, uint32_t height) : products_(width) {
  const auto radius = static_cast<int>(std::min(kSsimRadius, (std::min(width, height) - 1) / 2));
  for (int distance = -radius; distance <= radius; ++distance) {
    weights_.push_back(std::exp(-distance * distance / (2 * kSsimSigma * kSsimSigma)));
  }
  const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
  for (double& weight : weights_) {
    weight /= total;
  }
  recent_rows_.resize(weights_.size());
}

void SsimMeter::AddRows(const std::vector<double>& first, const std::vector<double>& second) {
  const size_t taps = weights_.size();
  for (size_t x = 0; x < products_.size(); ++x) {
    const double a = first[x];
    const double b = second[x];
    products_[x] = {a, b, a * a + b * b, a * b};
  }
  std::vector<Moments>& filtered = recent_rows_[rows_seen_++ % taps];
  filtered.assign(products_.size() - taps + 1, Moments{});
  for (size_t tap = 0; tap < taps; ++tap) {
    AddWeighted(&products_[tap], weights_[tap], filtered);
  }
  if (rows_seen_ < taps) {
    return;
  }
  std::vector<Moments> windows(filtered.size());
  for (size_t tap = 0; tap < taps; ++tap) {
    AddWeighted(recent_rows_[(rows_seen_ + tap) % taps].data(), weights_[tap], windows);
  }
  for (const auto& [a, b, squares, product] : windows) {
    const double mean_squares = a * a + b * b;
    sum_ += (2 * a * b + kSsimMeanFloor) * (2 * (product - a * b) + kSsimVarianceFloor) /
            ((mean_squares + kSsimMeanFloor) * (squares - mean_squares + kSsimVarianceFloor));
  }
  windows_ += windows.size();
}

Comparison::Comparison(std::unique_ptr<ImageReader> first, std::unique_ptr<ImageReader> second,
                       double gain)
    : ssim_(first->image().width, first->image().height), gain_(gain) {
  const Image a = first->image();
  const Image b = second->image();
  if (a.width != b.width || a.height != b.height) {
    throw Failure("the images differ in size: " + DescribeImage(a) + " and " + DescribeImage(b));
  }
  const uint32_t bits = std::max(a.bits, b.bits);
  const uint32_t channels =
      (HasColor(a) || HasColor(b) ? 3 : 1) + (a.has_alpha() || b.has_alpha() ? 1 : 0);
  sides_[0].reader = std::move(first);
  sides_[1].reader = std::move(second);
  for (Side& side : sides_) {
    if (a.premultiplied != b.premultiplied) {
      side.reader = WithStraightAlpha(std::move(side.reader), ignored_notes_);
    }
    side.reader = WithChannels(WithBits(std::move(side.reader), bits), channels);
    side.row.resize(side.reader->image().row_bytes());
    side.luma.resize(a.width);
  }
  full_scale_ = FullScale(sides_[0].reader->image());
  Describe(Image(a.width, a.height, 3));
}

void Comparison::ReadRow(Side& side) const {
  side.reader->ReadRows(side.row.data(), 1);
  const Image& layout = side.reader->image();
  const double scale = 1.0 / full_scale_;
  for (size_t x = 0; x < layout.width; ++x) {
    const auto sample = [&](size_t channel) {
      return LoadSample(side.row.data(), x * layout.channels + channel, layout.bits);
    };
    side.luma[x] =
        scale *
        (!HasColor(layout) ? sample(0) : 0.299 * sample(0) + 0.587 * sample(1) + 0.114 * sample(2));
  }
}

// `difference` may be null.
void Comparison::CompareRow(uint8_t* difference) {
  CheckForStop();
  ReadRow(sides_[0]);
  ReadRow(sides_[1]);
  const Image layout = sides_[0].reader->image();
  const double brightness = gain_ * 255 / full_scale_;
  uint64_t squares = 0;
  for (size_t x = 0; x < layout.width; ++x) {
    const double luma_error = sides_[0].luma[x] - sides_[1].luma[x];
    luma_squares_ += luma_error * luma_error;
    std::array<uint32_t, 4> errors{};
    for (size_t channel = 0; channel < layout.channels; ++channel) {
      const uint32_t a =
          LoadSample(sides_[0].row.data(), x * layout.channels + channel, layout.bits);
      const uint32_t b =
          LoadSample(sides_[1].row.data(), x * layout.channels + channel, layout.bits);
      errors[channel] = std::max(a, b) - std::min(a, b);
      squares += uint64_t{errors[channel]} * errors[channel];
      largest_error_ = std::max(largest_error_, errors[channel]);
    }
    for (size_t channel = 0; difference != nullptr && channel < 3; ++channel) {
      const uint32_t error =
          !HasColor(layout) ? std::max(errors[0], errors[1]) : std::max(errors[channel], errors[3]);
      *difference++ = static_cast<uint8_t>(std::min(std::ceil(error * brightness), 255.0));
    }
  }
  channel_squares_ += static_cast<double>(squares) / full_scale_ / full_scale_ / layout.channels;
  ssim_.AddRows(sides_[0].luma, sides_[1].luma);
  ++next_row_;
}

void Comparison::ReadRows(uint8_t* pixels, uint32_t count) {
  for (size_t y = 0; y < count; ++y) {
    CompareRow(pixels + y * image().row_bytes());
  }
}

Differences Comparison::Finish() {
  while (next_row_ < image().height) {
    CompareRow(nullptr);
  }
  const double pixels = static_cast<double>(image().width) * image().height;
  return {Psnr(luma_squares_, pixels), Psnr(channel_squares_, pixels), ssim_.mean(),
          static_cast<double>(largest_error_), full_scale_};
}

}  // namespace bellevue::tools
