#include "commands/metrics.h"

#include <bellevue/channels.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

#include "commands/report.h"
#include "dwa_curve.h"
#include "formats/conversion.h"
#include "formats/samples.h"
#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

constexpr std::array<double, 3> kLumaWeights = {0.299, 0.587, 0.114};
constexpr uint32_t kSsimRadius = 5;
constexpr double kSsimSigma = 1.5;
constexpr double kSsimMeanFloor = 0.01 * 0.01;
constexpr double kSsimVarianceFloor = 0.03 * 0.03;

// `row_of(tap)` gives the values that the tap weighs. A small window's missing taps weigh 0, since
// a constant number of them is twice as fast.
template <class Moments, class RowOf>
void Filter(const std::vector<double>& window, const RowOf& row_of, std::vector<Moments>& sums) {
  constexpr size_t kTaps = 2 * kSsimRadius + 1;
  std::array<const Moments*, kTaps> rows{};
  std::array<double, kTaps> weights{};
  std::ranges::copy(window, weights.begin());
  for (size_t tap = 0; tap < kTaps; ++tap) {
    rows[tap] = row_of(tap % window.size());
  }
  const auto sum = [&]<size_t... kTap>(size_t x, size_t i, std::index_sequence<kTap...>) {
    return (... + (weights[kTap] * rows[kTap][x][i]));
  };
  constexpr std::make_index_sequence<kTaps> kAll;
  for (size_t x = 0; x < sums.size(); ++x) {
    sums[x] = {sum(x, 0, kAll), sum(x, 1, kAll), sum(x, 2, kAll), sum(x, 3, kAll)};
  }
}

// The errors are fractions of the full scale.
double Psnr(double squared_errors, double count) {
  return squared_errors == 0 ? std::numeric_limits<double>::infinity()
                             : 10 * std::log10(count / squared_errors);
}

double Distance(double a, double b) {
  if (a == b || (std::isnan(a) && std::isnan(b))) {
    return 0;
  }
  return std::isfinite(a - b) ? std::abs(a - b) : std::numeric_limits<double>::infinity();
}

}  // namespace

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
  filtered.resize(products_.size() - taps + 1);
  Filter(
      weights_, [&](size_t tap) { return &products_[tap]; }, filtered);
  if (rows_seen_ < taps) {
    return;
  }
  means_.resize(filtered.size());
  Filter(
      weights_, [&](size_t tap) { return recent_rows_[(rows_seen_ + tap) % taps].data(); }, means_);
  for (const auto& [a, b, squares, product] : means_) {
    const double mean_squares = a * a + b * b;
    sum_ += (2 * a * b + kSsimMeanFloor) * (2 * (product - a * b) + kSsimVarianceFloor) /
            ((mean_squares + kSsimMeanFloor) * (squares - mean_squares + kSsimVarianceFloor));
  }
  windows_ += means_.size();
}

Comparison::Comparison(std::unique_ptr<ImageReader> first, std::unique_ptr<ImageReader> second,
                       double gain)
    : ssim_(first->frame().width, first->frame().height), gain_(gain) {
  const Frame a = first->frame();
  if (a.width != second->frame().width || a.height != second->frame().height) {
    throw Failure("the images differ in size: " + DescribeImage(*first) + " and " +
                  DescribeImage(*second));
  }
  sides_[0].reader = std::move(first);
  sides_[1].reader = std::move(second);
  MakeComparable();
  PairChannels();
  Describe(Image(a.width, a.height, 3));
}

// Grey or RGB of 8 or 16 bits meet in the wider layout, whatever their channels are called.
void Comparison::MakeComparable() {
  const std::optional<Image> a = sides_[0].reader->image();
  const std::optional<Image> b = sides_[1].reader->image();
  const Frame first = sides_[0].reader->frame();
  const Frame second = sides_[1].reader->frame();
  const bool alphas_differ = first.premultiplied != second.premultiplied;
  for (auto& [reader, row, values, luma] : sides_) {
    if (a && b) {
      reader->TakeAsColor();
      if (alphas_differ) {
        reader = WithSamples(std::move(reader), {.alpha = BELLEVUE_ALPHA_STRAIGHT}, ignored_notes_);
      }
      found_.full_scale = std::max(FullScale(*a), FullScale(*b));
      reader = Widened(
          WithSamples(std::move(reader), {.bits = std::max(a->bits, b->bits)}, ignored_notes_),
          (HasColor(*a) || HasColor(*b) ? 3 : 1) + (a->has_alpha() || b->has_alpha() ? 1 : 0));
    } else if (alphas_differ && HasAlpha(first) && HasAlpha(second)) {
      reader =
          WithSamples(std::move(reader), {.floating = true, .alpha = BELLEVUE_ALPHA_PREMULTIPLIED},
                      ignored_notes_);
    }
    row.resize(reader->frame().row_bytes());
  }
}

void Comparison::PairChannels() {
  const Frame& a = sides_[0].reader->frame();
  const Frame& b = sides_[1].reader->frame();
  Picks common;
  for (uint32_t c = 0; c < a.channels.size(); ++c) {
    const auto other = std::ranges::find(b.channels, a.channels[c].name, &Channel::name);
    if (other == b.channels.end()) {
      found_.unpaired.push_back(a.channels[c].name);
    } else {
      pairs_.push_back({{c, static_cast<size_t>(other - b.channels.begin())}});
      common.push_back(c);
    }
  }
  for (const Channel& channel : b.channels) {
    if (std::ranges::count(a.channels, channel.name, &Channel::name) == 0) {
      found_.unpaired.push_back(channel.name);
    }
  }
  if (common.empty()) {
    throw Failure("the images have no channel in common: " + ListChannels(a) + " against " +
                  ListChannels(b));
  }
  const Picks main = PickPicture(Picked(a, common));
  pairs_[main[0]].luma_weight = 1;
  for (int c = 0; main.size() >= 3 && c < 3; ++c) {
    pairs_[main[c]].luma_weight = kLumaWeights.at(c);
    pairs_[main[c]].shown_in = c;
  }
}

const std::vector<double>& Comparison::Values(const Pair& pair, size_t side) {
  const Frame& frame = sides_.at(side).reader->frame();
  const uint32_t type = frame.channels[pair.channels.at(side)].type;
  std::vector<double>& values = sides_.at(side).values;
  LoadChannel(frame, pair.channels.at(side), sides_.at(side).row.data(), values);
  if (found_.full_scale == 0 && IsFraction(type)) {
    for (double& value : values) {
      value /= type == BELLEVUE_UINT8 ? UINT8_MAX : UINT16_MAX;
    }
  }
  return values;
}

// True where the values say all: for integers, and if the types differ.
bool Comparison::HaveSameBits(const Pair& pair) const {
  const Frame& a = sides_[0].reader->frame();
  const Frame& b = sides_[1].reader->frame();
  const uint32_t type = a.channels[pair.channels[0]].type;
  const bool has_more_bits = !IsFraction(type) && type == b.channels[pair.channels[1]].type;
  const uint8_t* first = &sides_[0].row[a.offset(pair.channels[0])];
  const uint8_t* second = &sides_[1].row[b.offset(pair.channels[1])];
  const size_t first_step = a.pixel_bytes();
  const size_t second_step = b.pixel_bytes();
  for (size_t x = 0; has_more_bits && x < a.width; ++x) {
    if (std::memcmp(first + x * first_step, second + x * second_step, SampleBytes(type)) != 0) {
      return false;
    }
  }
  return true;
}

void Comparison::CompareChannel(Pair& pair, uint8_t* difference) {
  const std::vector<double>& first = Values(pair, 0);
  const std::vector<double>& second = Values(pair, 1);
  const bool curved = found_.full_scale == 0;
  const double peak = std::max(found_.full_scale, 1U);
  const double brightness = gain_ * 255 / peak;
  const double weight = pair.luma_weight / peak;
  double largest = 0;
  double squares = 0;
  for (size_t x = 0; x < first.size(); ++x) {
    double a = first[x];
    double b = second[x];
    const double distance = curved ? Distance(a, b) : std::abs(a - b);
    double error = distance;
    if (curved && (distance > 0 || weight > 0)) {
      a = support::DwaCurved(a);
      b = distance == 0 ? a : support::DwaCurved(b);
      // A NaN or an infinity that came or went is an error of at least the full scale.
      error = std::max(std::abs(a - b), std::isinf(distance) ? 1.0 : 0.0);
    }
    if (weight > 0) {
      sides_[0].luma[x] += weight * a;
      sides_[1].luma[x] += weight * b;
    }
    largest = std::max(largest, distance);
    squares += error * error;
    for (int c = 0; difference != nullptr && error > 0 && c < 3; ++c) {
      if (uint8_t& shown = difference[3 * x + c]; pair.shown_in < 0 || pair.shown_in == c) {
        shown = static_cast<uint8_t>(std::clamp<double>(std::ceil(error * brightness), shown, 255));
      }
    }
  }
  pair.differs = pair.differs || largest > 0 || !HaveSameBits(pair);
  found_.largest_error = std::max(found_.largest_error, largest);
  channel_squares_ += squares / peak / peak;
}

void Comparison::CompareRow(uint8_t* difference) {
  CheckForStop();
  for (Side& side : sides_) {
    side.reader->ReadRows(side.row.data(), 1);
    side.luma.assign(frame().width, 0);
  }
  for (Pair& pair : pairs_) {
    CompareChannel(pair, difference);
  }
  for (size_t x = 0; x < frame().width; ++x) {
    const double error = sides_[0].luma[x] - sides_[1].luma[x];
    luma_squares_ += error * error;
  }
  ssim_.AddRows(sides_[0].luma, sides_[1].luma);
  ++next_row_;
}

void Comparison::ReadRows(uint8_t* pixels, uint32_t count) {
  std::fill_n(pixels, count * frame().row_bytes(), 0);
  for (size_t y = 0; y < count; ++y) {
    CompareRow(pixels + y * frame().row_bytes());
  }
}

Differences Comparison::Finish() {
  while (next_row_ < frame().height) {
    CompareRow(nullptr);
  }
  const double pixels = static_cast<double>(frame().width) * frame().height;
  found_.luma_psnr = Psnr(luma_squares_, pixels);
  found_.channel_psnr = Psnr(channel_squares_, pixels * static_cast<double>(pairs_.size()));
  found_.ssim = ssim_.mean();
  for (const Pair& pair : pairs_) {
    if (pair.differs) {
      found_.channels.push_back(sides_[0].reader->frame().channels[pair.channels[0]].name);
    }
  }
  return found_;
}

}  // namespace bellevue::tools
