// Multiplies straight colour by its alpha as the reader of the file's source would, so that idiff
// finds no difference between the two.
#ifndef BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_
#define BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_

#include <bellevue/pixels.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

class Premultiplier {
 public:
  // Alpha is raised to `exponent` first.
  Premultiplier(Frame frame, float exponent, bool as_tga);

  // What must be read to multiply `wanted`.
  [[nodiscard]] ChannelRange Needed(ChannelRange wanted) const;
  // In place, on pixels that have the channels that Needed gave.
  void Apply(ChannelRange needed, const Rectangle& size, uint8_t* pixels, ptrdiff_t stride,
             int threads);

 private:
  Frame frame_;
  std::vector<int32_t> alphas_;
  float exponent_;
  bool as_tga_;
  bool color_image_;
  ChannelRange converted_;  // The converter's channels.
  std::optional<Converter> converter_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_
