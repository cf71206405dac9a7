#include "premultiplier.h"

#include <bellevue/pixels.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "frame_layout.h"
#include "pyramid.h"
#include "samples.h"
#include "threads.h"

namespace bellevue::oiio {
namespace {

constexpr uint32_t kPixelsPerTask = 1 << 17;  // Fewer are not worth a thread.

}  // namespace

Premultiplier::Premultiplier(Frame frame, float gamma)
    : frame_(std::move(frame)),
      plain_(plugin_support::IsPlain(frame_)),
      gamma_(std::isfinite(gamma) && gamma > 0 ? gamma : 1) {
  for (const Channel& channel : frame_.channels) {
    alphas_.push_back(
        channel.role == BELLEVUE_ROLE_COLOR
            ? plugin_support::AlphaOfLayer(frame_, plugin_support::LayerOf(channel.name))
            : -1);
  }
}

ChannelRange Premultiplier::Needed(ChannelRange wanted) const {
  if (plain_) {
    return {0, static_cast<int>(alphas_.size())};
  }
  ChannelRange needed = wanted;
  for (int c = wanted.begin; c < wanted.end; ++c) {
    if (alphas_[c] >= 0) {
      needed = {std::min(needed.begin, alphas_[c]), std::max(needed.end, alphas_[c] + 1)};
    }
  }
  return needed;
}

void Premultiplier::Apply(ChannelRange wanted, const Rectangle& size, uint8_t* pixels,
                          ptrdiff_t stride, int threads) const {
  const uint32_t task_rows = (kPixelsPerTask - 1) / size.width + 1;
  if (!plain_) {
    for (uint32_t top = 0; top < size.height; top += task_rows) {
      ApplyToFrame(wanted, size.width, std::min(task_rows, size.height - top),
                   pixels + top * stride, stride);
    }
    return;
  }
  const Image image(size.width, size.height, static_cast<uint32_t>(alphas_.size()),
                    frame_.channels[0].type == BELLEVUE_UINT8 ? 8 : 16);
  RunTasks(threads, (size.height - 1) / task_rows + 1, [&](uint32_t task) {
    const uint32_t top = task * task_rows;
    // Rounded as by OpenImageIO's TGA reader, so that idiff finds no difference between the two.
    Premultiply(image, pixels + top * stride, std::min(task_rows, size.height - top), stride,
                BELLEVUE_ROUND_DOWN, gamma_);
  });
}

void Premultiplier::ApplyToFrame(ChannelRange wanted, uint32_t width, uint32_t rows,
                                 uint8_t* pixels, ptrdiff_t stride) const {
  const ChannelRange held = Needed(wanted);
  const Frame part{width, rows, PartOf(frame_, held).channels};
  for (int c = wanted.begin; c < wanted.end; ++c) {
    if (alphas_[c] < 0) {
      continue;
    }
    const Plane colour(part, c - held.begin, pixels, stride);
    const auto alpha = Plane(part, alphas_[c] - held.begin, pixels, stride).Get<float>();
    std::vector<float> values = colour.Get<float>();
    for (size_t i = 0; i < values.size(); ++i) {
      const float factor = gamma_ != 1 && alpha[i] > 0 ? std::pow(alpha[i], gamma_) : alpha[i];
      values[i] = factor == 0 ? 0 : values[i] * factor;  // A hidden infinity makes no NaN.
    }
    colour.Set(values);
  }
}

}  // namespace bellevue::oiio
