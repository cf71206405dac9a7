// A decoder seen as a chain of halved images, down to a single pixel.
#ifndef BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
#define BELLEVUE_OIIO_PLUGIN_PYRAMID_H_

#include <bellevue/windows.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

// The same size, with some of the channels.
Frame PartOf(const Frame& frame, ChannelRange channels);

// Those channels, in their stored types.
std::vector<bellevue_selected> SelectionOf(const Frame& frame, ChannelRange channels);

class Pyramid {
 public:
  Pyramid(Decoder decoder, bool weigh_by_alpha);

  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  [[nodiscard]] const Frame& frame() const { return frame_; }
  // Level 0 is the full image; each further one halves the plane in which it lies.
  [[nodiscard]] int level_count() const;
  [[nodiscard]] Windows LevelWindows(int level) const;

  void Read(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
            ptrdiff_t stride);

 private:
  void Select(ChannelRange channels);

  Decoder decoder_;
  Frame frame_;
  Windows windows_;
  ChannelRange selected_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
