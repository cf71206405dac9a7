// Multiplies straight colour by its alpha, as OpenImageIO expects of a reader.
#ifndef BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_
#define BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

// In a frame, each layer's colour goes with that layer's alpha, and data is left as it is.
class Premultiplier {
 public:
  // Alpha is raised to `gamma` first.
  Premultiplier(Frame frame, float gamma);

  // What must be read to multiply `wanted`.
  [[nodiscard]] ChannelRange Needed(ChannelRange wanted) const;
  // The pixels have the channels Needed(wanted).
  void Apply(ChannelRange wanted, const Rectangle& size, uint8_t* pixels, ptrdiff_t stride,
             int threads) const;

 private:
  void ApplyToFrame(ChannelRange wanted, uint32_t width, uint32_t rows, uint8_t* pixels,
                    ptrdiff_t stride) const;

  Frame frame_;
  bool plain_;
  float gamma_;
  std::vector<int> alphas_;  // For each channel, or -1.
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_PREMULTIPLIER_H_
