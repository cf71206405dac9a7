#include "pyramid.h"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

namespace bellevue::oiio {

Frame PartOf(const Frame& frame, ChannelRange channels) {
  const auto first = frame.channels.begin();
  return {frame.width, frame.height, {first + channels.begin, first + channels.end}};
}

Pyramid::Pyramid(Decoder decoder, bool weigh_by_alpha)
    : decoder_(std::move(decoder)),
      frame_(decoder_.frame()),
      windows_(WindowsOf(frame_.width, frame_.height, decoder_.metadata())),
      selected_{0, static_cast<int>(frame_.channels.size())} {
  decoder_.WeighByAlpha(weigh_by_alpha);
  decoder_.Align(true);
}

int Pyramid::level_count() const {
  return 1 + static_cast<int>(std::bit_width(std::max(frame_.width, frame_.height) - 1));
}

Windows Pyramid::LevelWindows(int level) const {
  return {ReducedWindow(windows_.data, 1U << level), ReducedWindow(windows_.display, 1U << level)};
}

void Pyramid::Read(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
                   ptrdiff_t stride) {
  Select(channels);
  const uint32_t scale = 1U << level;
  const auto width = static_cast<uint32_t>(LevelWindows(level).data.width);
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

void Pyramid::Select(ChannelRange channels) {
  if (channels == selected_) {
    return;  // Selecting drops the batch that was last decoded.
  }
  decoder_.Select(SelectionOf(frame_, channels));
  selected_ = channels;
}

std::vector<bellevue_selected> SelectionOf(const Frame& frame, ChannelRange channels) {
  std::vector<bellevue_selected> selection;
  for (int c = channels.begin; c < channels.end; ++c) {
    selection.push_back({static_cast<uint32_t>(c), frame.channels[c].type});
  }
  return selection;
}

}  // namespace bellevue::oiio
