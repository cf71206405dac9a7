#include "pixels/reducer.h"

#include <array>
#include <cmath>
#include <utility>

#include "common/memory.h"
#include "common/samples.h"

namespace bellevue::core::pixels {
namespace {

// The pixels of a block that count.
double ShownLength(const Axis& axis, uint32_t block, uint32_t scale) {
  const int64_t start = axis.begin + axis.BlockStart(block, scale);
  return static_cast<double>(std::min(start + scale, axis.shown_end) -
                             std::max(start, axis.shown_begin));
}

uint32_t MiddlePixel(const Axis& axis, uint32_t block, uint32_t scale) {
  return static_cast<uint32_t>(
      std::clamp<int64_t>(axis.BlockStart(block, scale) + scale / 2, 0, axis.end - axis.begin - 1));
}

}  // namespace

Reducer::Reducer(const PixelFormat& format, std::vector<Reduction> reductions, size_t pixel_bytes,
                 Axis across, Axis down, uint32_t scale)
    : reductions_(std::move(reductions)),
      pixel_bytes_(pixel_bytes),
      across_(across),
      down_(down),
      scale_(scale) {
  for (size_t c = 0; c < format.size(); ++c) {
    if (std::ranges::any_of(reductions_, [c](const Reduction& reduction) {
          return reduction.output.channel == c || reduction.weight == c;
        })) {
      needed_.Add(c, format[c].type);
    }
  }
}

const SelectedChannel& Reducer::Needed(size_t channel) const {
  return *std::ranges::lower_bound(needed_.channels, channel, {}, &SelectedChannel::channel);
}

void Reducer::Reduce(const bellevue_view& area, const RowSource& source, Rows rows) const {
  const uint32_t left = across_.FirstPixel(area.x, scale_);
  const uint32_t width = across_.FirstPixel(area.x + area.width, scale_) - left;
  Vector<Sums> sums;
  for (uint32_t block = area.y; block < area.y + area.height; ++block) {
    uint8_t* out = rows.row(block - area.y);
    sums.assign(reductions_.size() * area.width, {});
    for (uint32_t y = down_.FirstPixel(block, scale_); y < down_.FirstPixel(block + 1, scale_);
         ++y) {
      const uint8_t* row = source(y, left, width);
      for (size_t i = 0; i < reductions_.size(); ++i) {
        if (!reductions_[i].picked) {
          Add(reductions_[i], area, row, &sums[i * area.width]);
        } else if (y == MiddlePixel(down_, block, scale_)) {
          Pick(reductions_[i], area, row, out);
        }
      }
    }
    for (size_t i = 0; i < reductions_.size(); ++i) {
      if (!reductions_[i].picked) {
        StoreMeans(reductions_[i], area, ShownLength(down_, block, scale_), &sums[i * area.width],
                   out);
      }
    }
  }
}

void Reducer::Pick(const Reduction& reduction, const bellevue_view& area, const uint8_t* row,
                   uint8_t* out) const {
  const SelectedChannel& from = Needed(reduction.output.channel);
  const uint32_t left = across_.FirstPixel(area.x, scale_);
  for (uint32_t i = 0; i < area.width; ++i) {
    const size_t x = MiddlePixel(across_, area.x + i, scale_) - left;
    ConvertSamples({row + x * needed_.pixel_bytes + from.offset, 0, from.type},
                   {out + i * pixel_bytes_ + reduction.output.offset, 0, reduction.output.type}, 1);
  }
}

void Reducer::Add(const Reduction& reduction, const bellevue_view& area, const uint8_t* row,
                  Sums* sums) const {
  const uint32_t left = across_.FirstPixel(area.x, scale_);
  const size_t width = across_.FirstPixel(area.x + area.width, scale_) - left;
  const auto lead = static_cast<size_t>(left - across_.BlockStart(area.x, scale_));
  std::array<float, kSampleChunk> values;
  std::array<float, kSampleChunk> weights;
  for (size_t done = 0; done < width; done += kSampleChunk) {
    const size_t count = std::min(kSampleChunk, width - done);
    const auto load = [&](size_t channel, float* to) {
      const SelectedChannel& from = Needed(channel);
      LoadValues({row + done * needed_.pixel_bytes + from.offset, needed_.pixel_bytes, from.type},
                 count, 1, to);
    };
    load(reduction.output.channel, values.data());
    if (reduction.weight) {
      load(*reduction.weight, weights.data());
    }
    for (size_t x = 0; x < count;) {
      const size_t block = (lead + done + x) >> std::countr_zero(scale_);
      const size_t end = std::min(count, (block + 1) * scale_ - lead - done);
      Sums sum = sums[block];
      for (; x < end; ++x) {
        sum.plain += values[x];
        if (reduction.weight && weights[x] > 0) {
          sum.weighed += double{values[x]} * weights[x];
          sum.weight += weights[x];
        }
      }
      sums[block] = sum;
    }
  }
}

// Where all of a block is clear, its colours count alike.
void Reducer::StoreMeans(const Reduction& reduction, const bellevue_view& area, double height,
                         const Sums* sums, uint8_t* out) const {
  const SampleType type = Needed(reduction.output.channel).type;
  std::array<float, kSampleChunk> means;
  std::array<uint8_t, kSampleChunk * sizeof(float)> stored;
  for (uint32_t done = 0; done < area.width; done += kSampleChunk) {
    const size_t count = std::min<size_t>(kSampleChunk, area.width - done);
    for (uint32_t i = 0; i < count; ++i) {
      const Sums& sum = sums[done + i];
      const double mean =
          sum.weight > 0 ? sum.weighed / sum.weight
                         : sum.plain / (height * ShownLength(across_, area.x + done + i, scale_));
      // Processors differ in the NaN that they make.
      means[i] = std::isnan(mean)          ? std::bit_cast<float>(0x7FC00000)
                 : TraitsOf(type).floating ? static_cast<float>(mean)
                                           : static_cast<float>(std::lround(mean));
    }
    StoreValues(means.data(), count, 1, {stored.data(), sizeof(float), type});
    ConvertSamples(
        {stored.data(), sizeof(float), type},
        {out + done * pixel_bytes_ + reduction.output.offset, pixel_bytes_, reduction.output.type},
        count);
  }
}

}  // namespace bellevue::core::pixels
