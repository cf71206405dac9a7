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
      conversion_{.alpha = BELLEVUE_ALPHA_PREMULTIPLIED,
                  .alpha_exponent = exponent,
                  .rounding = as_tga && IsColorImage(frame_) ? BELLEVUE_ROUND_DOWN
                                                             : BELLEVUE_ROUND_NEAREST} {}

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
                          ptrdiff_t stride, int threads) const {
  constexpr uint32_t kPixelsPerTask = 1 << 17;  // Fewer are not worth a thread.
  const uint32_t task_rows = (kPixelsPerTask - 1) / size.width + 1;
  const Converter converter(PartOf(frame_, needed), {}, conversion_);
  // The PNG reader works in floats, which at 16 bits now and then miss the nearest value.
  const bool in_floats = conversion_.rounding == BELLEVUE_ROUND_NEAREST && IsColorImage(frame_) &&
                         frame_.channels[0].type == BELLEVUE_UINT16;
  RunTasks(threads, (size.height - 1) / task_rows + 1, [&](uint32_t task) {
    const uint32_t top = task * task_rows;
    const uint32_t count = std::min(task_rows, size.height - top);
    uint8_t* rows = pixels + top * stride;
    if (in_floats) {
      OIIO::premult(needed.end, static_cast<int>(size.width), static_cast<int>(count), 1, 0,
                    needed.end, OIIO::TypeUInt16, rows, OIIO::AutoStride, stride, OIIO::AutoStride,
                    needed.end - 1);
    } else {
      converter.Run(rows, rows, size.width, count, stride, stride);
    }
  });
}

}  // namespace bellevue::oiio
