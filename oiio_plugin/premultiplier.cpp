#include "premultiplier.h"

#include <OpenImageIO/imageio.h>
#include <bellevue/channels.hpp>

#include <algorithm>
#include <utility>

#include "channels.h"
#include "pyramid.h"
#include "threads.h"

namespace bellevue::oiio {

Premultiplier::Premultiplier(Frame frame, float exponent, bool as_tga)
    : frame_(std::move(frame)),
      alphas_(FindAlphas(frame_)),
      exponent_(exponent),
      as_tga_(as_tga),
      color_image_(IsColorImage(frame_)) {}

ChannelRange Premultiplier::Needed(ChannelRange wanted) const {
  if (alphas_.size() <= 4) {  // They are decoded together.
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

void Premultiplier::Apply(ChannelRange needed, const Rectangle& size, uint8_t* pixels,
                          ptrdiff_t stride, int threads) {
  constexpr uint32_t kPixelsPerTask = 1 << 17;  // Fewer are not worth a thread.
  const uint32_t task_rows = (kPixelsPerTask - 1) / size.width + 1;
  if (!color_image_ && needed != converted_) {
    converter_ = Converter(PartOf(frame_, needed), {},
                           {.alpha = BELLEVUE_ALPHA_PREMULTIPLIED, .alpha_exponent = exponent_});
    converted_ = needed;
  }
  const uint32_t bits = frame_.channels[0].type == BELLEVUE_UINT8 ? 8 : 16;
  RunTasks(threads, (size.height - 1) / task_rows + 1, [&](uint32_t task) {
    const uint32_t top = task * task_rows;
    const uint32_t count = std::min(task_rows, size.height - top);
    uint8_t* rows = pixels + top * stride;
    if (converter_) {
      converter_->Run(rows, rows, size.width, count, stride, stride);
    } else if (bits == 16 && !as_tga_) {
      // The PNG reader works in floats, which at this depth now and then miss the nearest value.
      OIIO::premult(needed.end, static_cast<int>(size.width), static_cast<int>(count), 1, 0,
                    needed.end, OIIO::TypeUInt16, rows, OIIO::AutoStride, stride, OIIO::AutoStride,
                    needed.end - 1);
    } else {
      Premultiply(Image(size.width, count, needed.end, bits), rows, count, stride,
                  as_tga_ ? BELLEVUE_ROUND_DOWN : BELLEVUE_ROUND_NEAREST, exponent_);
    }
  });
}

}  // namespace bellevue::oiio
