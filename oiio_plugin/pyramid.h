// A decoder seen as a chain of halved images, down to a single pixel.
#ifndef BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
#define BELLEVUE_OIIO_PLUGIN_PYRAMID_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

// The same size, with some of the channels.
Frame PartOf(const Frame& frame, ChannelRange channels);

// Copies some channels of as many pixels as `size` has, out of the tightly packed rows of `frame`.
void CopyChannels(const Frame& frame, ChannelRange channels, const Rectangle& size,
                  const uint8_t* from, uint8_t* to, ptrdiff_t to_stride);

class Pyramid {
 public:
  // Only a plain image with straight alpha is weighed by it.
  Pyramid(Decoder decoder, bool weigh_by_alpha);

  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] int level_count() const;
  // Level 0 is the full image; each further one has half the sides, rounded up.
  [[nodiscard]] Rectangle LevelArea(int level) const;

  void Read(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
            ptrdiff_t stride);

 private:
  [[nodiscard]] Frame LevelFrame(int level) const;
  void Select(ChannelRange channels);
  void Decode(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride);
  std::vector<uint8_t>& SmallLevel(int level);

  Decoder decoder_;
  Frame frame_;
  bool weighed_;
  ChannelRange selected_;
  // From the decoder's smallest size on, with all channels.
  std::map<int, std::vector<uint8_t>> small_levels_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
