#include "pyramid.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "samples.h"

namespace bellevue::oiio {
namespace {

constexpr int kLastDecodedLevel = std::countr_zero(unsigned{BELLEVUE_MAX_SCALE});

using Block = std::array<size_t, 4>;

// Reduces 2x2 blocks, repeating the last row and column of an odd size.
template <class Value, class Reduce>
void Halve(const Plane& whole, const Plane& half, const Reduce& reduce) {
  const std::vector<Value> values = whole.Get<Value>();
  const size_t width = whole.width;
  const size_t height = whole.height;
  std::vector<Value> reduced;
  for (size_t y = 0; y < height; y += 2) {
    for (size_t x = 0; x < width; x += 2) {
      const size_t at = y * width + x;
      const size_t right = x + 1 < width ? 1 : 0;
      const size_t down = y + 1 < height ? width : 0;
      reduced.push_back(reduce(values, Block{at, at + right, at + down, at + down + right}));
    }
  }
  half.Set(reduced);
}

// Without weights, or where they are all 0, it is the plain mean.
float Mean(const std::vector<float>& values, const Block& block,
           const std::vector<float>& weights) {
  double sum = 0;
  double weighed_sum = 0;
  double weight = 0;
  for (const size_t at : block) {
    sum += values[at];
    if (!weights.empty()) {
      weighed_sum += double{values[at]} * weights[at];
      weight += weights[at];
    }
  }
  return static_cast<float>(weight > 0 ? weighed_sum / weight : sum / 4);
}

}  // namespace

Frame PartOf(const Frame& frame, ChannelRange channels) {
  const auto first = frame.channels.begin();
  return {frame.width, frame.height, {first + channels.begin, first + channels.end}};
}

Pyramid::Pyramid(Decoder decoder, bool weigh_by_alpha)
    : decoder_(std::move(decoder)),
      frame_(decoder_.frame()),
      weighed_(weigh_by_alpha && decoder_.image().has_alpha() && !frame_.premultiplied),
      selected_{0, static_cast<int>(frame_.channels.size())} {
  if (weighed_) {
    decoder_.WeighByAlpha(true);
  }
}

int Pyramid::level_count() const {
  return 1 + static_cast<int>(std::bit_width(std::max(frame_.width, frame_.height) - 1));
}

Rectangle Pyramid::LevelArea(int level) const {
  return {0, 0, ReduceSide(frame_.width, level), ReduceSide(frame_.height, level)};
}

Frame Pyramid::LevelFrame(int level) const {
  return {LevelArea(level).width, LevelArea(level).height, frame_.channels};
}

void Pyramid::Read(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
                   ptrdiff_t stride) {
  if (level <= kLastDecodedLevel) {
    Select(channels);
    Decode(level, area, pixels, stride);
    return;
  }
  const Frame whole = LevelFrame(level);
  const uint8_t* corner =
      SmallLevel(level).data() + area.y * whole.row_bytes() + area.x * whole.pixel_bytes();
  CopyChannels(whole, channels, area, corner, pixels, stride);
}

void Pyramid::Select(ChannelRange channels) {
  if (channels == selected_) {
    return;  // Selecting drops the batch that was last decoded.
  }
  std::vector<bellevue_selected> selection;
  for (int c = channels.begin; c < channels.end; ++c) {
    selection.push_back({static_cast<uint32_t>(c), frame_.channels[c].type});
  }
  decoder_.Select(selection);
  selected_ = channels;
}

void Pyramid::Decode(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride) {
  const uint32_t scale = 1U << level;
  const uint32_t width = LevelArea(level).width;
  if (area.width < width) {
    decoder_.SetView(View(scale, area.x, area.y, area.width, area.height));
    decoder_.ReadRows(0, area.height, pixels, stride);
    return;
  }
  // Whole rows share one view, which keeps the batch that was last decoded.
  if (decoder_.view().scale != scale || decoder_.view().width != width) {
    decoder_.SetView(View(scale));
  }
  decoder_.ReadRows(area.y, area.height, pixels, stride);
}

std::vector<uint8_t>& Pyramid::SmallLevel(int level) {
  if (const auto found = small_levels_.find(level); found != small_levels_.end()) {
    return found->second;
  }
  const Frame frame = LevelFrame(level);
  const size_t count = frame.channels.size();
  std::vector<uint8_t> pixels(frame.size_bytes());
  if (level == kLastDecodedLevel) {
    Select({0, static_cast<int>(count)});
    Decode(level, LevelArea(level), pixels.data(), 0);
    return small_levels_[level] = std::move(pixels);
  }
  const Frame larger = LevelFrame(level - 1);
  const auto source = [&](size_t channel) {
    return Plane(larger, channel, SmallLevel(level - 1).data(),
                 static_cast<ptrdiff_t>(larger.row_bytes()));
  };
  for (size_t c = 0; c < count; ++c) {
    const Plane half(frame, c, pixels.data(), static_cast<ptrdiff_t>(frame.row_bytes()));
    if (frame.channels[c].type == BELLEVUE_UINT32) {  // Too many digits for a float.
      Halve<uint32_t>(source(c), half, [](const auto& values, const Block& block) {
        return static_cast<uint32_t>((uint64_t{values[block[0]]} + values[block[1]] +
                                      values[block[2]] + values[block[3]] + 2) /
                                     4);
      });
      continue;
    }
    const std::vector<float> weights =
        weighed_ && c + 1 < count ? source(count - 1).Get<float>() : std::vector<float>();
    Halve<float>(source(c), half, [&weights](const auto& values, const Block& block) {
      return Mean(values, block, weights);
    });
  }
  return small_levels_[level] = std::move(pixels);
}

void CopyChannels(const Frame& frame, ChannelRange channels, const Rectangle& size,
                  const uint8_t* from, uint8_t* to, ptrdiff_t to_stride) {
  const size_t start = frame.offset(channels.begin);
  const auto bytes = static_cast<OIIO::stride_t>(frame.offset(channels.end) - start);
  OIIO::copy_image(1, static_cast<int>(size.width), static_cast<int>(size.height), 1, from + start,
                   bytes, static_cast<OIIO::stride_t>(frame.pixel_bytes()),
                   static_cast<OIIO::stride_t>(frame.row_bytes()), OIIO::AutoStride, to, bytes,
                   to_stride, OIIO::AutoStride);
}

}  // namespace bellevue::oiio
