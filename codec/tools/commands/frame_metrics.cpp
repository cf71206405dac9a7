#include "commands/frame_metrics.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "commands/report.h"
#include "formats/frame_conversion.h"
#include "formats/samples.h"
#include "io/failure.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

constexpr std::array<double, 3> kLumaWeights = {0.299, 0.587, 0.114};

// What is not finite counts as 0.
double Curved(double value) {
  const double size = std::isfinite(value) ? std::abs(value) : 0;
  return std::copysign(size <= 1 ? std::pow(size, 1 / 2.2) : std::log(size) / 2.2 + 1, value);
}

double Distance(double a, double b) {
  if (a == b || (std::isnan(a) && std::isnan(b))) {
    return 0;
  }
  return std::isfinite(a - b) ? std::abs(a - b) : std::numeric_limits<double>::infinity();
}

}  // namespace

FrameComparison::FrameComparison(std::unique_ptr<ImageReader> first,
                                 std::unique_ptr<ImageReader> second, double gain)
    : ssim_(first->frame().width, first->frame().height), gain_(gain) {
  const Frame a = first->frame();
  const Frame b = second->frame();
  if (a.width != b.width || a.height != b.height) {
    throw Failure("the images differ in size: " + DescribeImage(*first) + " and " +
                  DescribeImage(*second));
  }
  sides_[0].reader = std::move(first);
  sides_[1].reader = std::move(second);
  for (Side& side : sides_) {
    if (a.premultiplied != b.premultiplied && HasAlpha(a) && HasAlpha(b)) {
      side.reader = WithSamples(std::move(side.reader), {.floating = true, .premultiplied = true},
                                ignored_notes_);
    }
    side.row.resize(side.reader->frame().row_bytes());
  }
  PairChannels();
  Describe(Image(a.width, a.height, 3));
}

void FrameComparison::PairChannels() {
  const Frame& a = sides_[0].reader->frame();
  const Frame& b = sides_[1].reader->frame();
  Picks common;
  for (size_t c = 0; c < a.channels.size(); ++c) {
    const auto other = std::ranges::find(b.channels, a.channels[c].name, &Channel::name);
    if (other == b.channels.end()) {
      unpaired_.push_back(a.channels[c].name);
    } else {
      pairs_.push_back({{c, static_cast<size_t>(other - b.channels.begin())}});
      common.push_back(c);
    }
  }
  for (const Channel& channel : b.channels) {
    if (std::ranges::count(a.channels, channel.name, &Channel::name) == 0) {
      unpaired_.push_back(channel.name);
    }
  }
  if (common.empty()) {
    throw Failure("the images have no channel in common: " + ListChannels(a) + " against " +
                  ListChannels(b));
  }
  const Picks main = PickMainLayer(Picked(a, common));
  pairs_[main[0]].luma_weight = 1;
  for (int c = 0; main.size() >= 3 && c < 3; ++c) {
    pairs_[main[c]].luma_weight = kLumaWeights.at(c);
    pairs_[main[c]].shown_in = c;
  }
}

// True if their types differ, for then only the values can be compared.
bool FrameComparison::HaveSameBits(const Pair& pair) const {
  const Frame& a = sides_[0].reader->frame();
  const Frame& b = sides_[1].reader->frame();
  const uint32_t type = a.channels[pair.channels[0]].type;
  const uint8_t* first = &sides_[0].row[a.offset(pair.channels[0])];
  const uint8_t* second = &sides_[1].row[b.offset(pair.channels[1])];
  const size_t first_step = a.pixel_bytes();
  const size_t second_step = b.pixel_bytes();
  for (size_t x = 0; type == b.channels[pair.channels[1]].type && x < a.width; ++x) {
    if (std::memcmp(first + x * first_step, second + x * second_step, SampleBytes(type)) != 0) {
      return false;
    }
  }
  return true;
}

void FrameComparison::CompareChannel(Pair& pair, uint8_t* difference) {
  const auto load = [&](size_t side) {
    return LoadChannel(sides_.at(side).reader->frame(), pair.channels.at(side),
                       sides_.at(side).row.data());
  };
  const std::vector<double> first = load(0);
  const std::vector<double> second = load(1);
  pair.differs = pair.differs || !HaveSameBits(pair);
  for (size_t x = 0; x < first.size(); ++x) {
    const double distance = Distance(first[x], second[x]);
    if (distance == 0 && pair.luma_weight == 0) {
      continue;
    }
    const double a = Curved(first[x]);
    const double b = distance == 0 ? a : Curved(second[x]);
    sides_[0].luma[x] += pair.luma_weight * a;
    sides_[1].luma[x] += pair.luma_weight * b;
    pair.differs = pair.differs || distance > 0;
    largest_error_ = std::max(largest_error_, distance);
    // A NaN or an infinity that came or went is an error of at least the full scale.
    const double error = std::isinf(distance) ? std::max(std::abs(a - b), 1.0) : std::abs(a - b);
    channel_squares_ += error * error;
    const auto shown = static_cast<uint8_t>(std::min(std::ceil(error * gain_ * 255), 255.0));
    for (int c = 0; c < 3; ++c) {
      if (pair.shown_in < 0 || pair.shown_in == c) {
        difference[3 * x + c] = std::max(difference[3 * x + c], shown);
      }
    }
  }
}

void FrameComparison::ReadRows(uint8_t* pixels, uint32_t count) {
  std::fill_n(pixels, count * image().row_bytes(), 0);
  for (; count > 0; --count, ++next_row_, pixels += image().row_bytes()) {
    CheckForStop();
    for (Side& side : sides_) {
      side.reader->ReadRows(side.row.data(), 1);
      side.luma.assign(image().width, 0);
    }
    for (Pair& pair : pairs_) {
      CompareChannel(pair, pixels);
    }
    for (size_t x = 0; x < image().width; ++x) {
      const double error = sides_[0].luma[x] - sides_[1].luma[x];
      luma_squares_ += error * error;
    }
    ssim_.AddRows(sides_[0].luma, sides_[1].luma);
  }
}

Differences FrameComparison::Finish() {
  std::vector<uint8_t> unwanted(image().row_bytes());
  while (next_row_ < image().height) {
    ReadRows(unwanted.data(), 1);
  }
  const double pixels = static_cast<double>(image().width) * image().height;
  Differences result{Psnr(luma_squares_, pixels),
                     Psnr(channel_squares_, pixels * static_cast<double>(pairs_.size())),
                     ssim_.mean(), largest_error_};
  for (const Pair& pair : pairs_) {
    if (pair.differs) {
      result.channels.push_back(sides_[0].reader->frame().channels[pair.channels[0]].name);
    }
  }
  result.unpaired = unpaired_;
  return result;
}

}  // namespace bellevue::tools
