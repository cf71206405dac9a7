// A decoder seen as a chain of halved images, down to a single pixel.
#ifndef BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
#define BELLEVUE_OIIO_PLUGIN_PYRAMID_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "geometry.h"

namespace bellevue::oiio {

class Pyramid {
 public:
  explicit Pyramid(Decoder decoder) : decoder_(std::move(decoder)) {}

  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  [[nodiscard]] int level_count() const;
  // Level 0 is the full image; each further one has half the sides, rounded up.
  [[nodiscard]] Image LevelImage(int level) const;

  void Read(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride);

 private:
  void Decode(int level, const Rectangle& area, uint8_t* pixels, ptrdiff_t stride);
  const std::vector<uint8_t>& SmallLevel(int level);

  Decoder decoder_;
  std::map<int, std::vector<uint8_t>> small_levels_;  // From the decoder's smallest size on.
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_PYRAMID_H_
