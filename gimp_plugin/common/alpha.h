// GIMP holds straight alpha, and a file may hold premultiplied. Both work in place on packed rows.
#ifndef BELLEVUE_GIMP_ALPHA_H_
#define BELLEVUE_GIMP_ALPHA_H_

#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace bellevue::gimp {

// Replaces each colour sample with change(colour, alpha, largest value).
template <class Change>
void ChangeColors(const Image& image, uint8_t* rows, uint32_t row_count, Change change) {
  const auto run = [&]<class Sample>(Sample largest) {
    const size_t colors = image.channels - 1;
    const uint8_t* end = rows + image.row_bytes() * row_count;
    for (uint8_t* at = rows; at != end; at += image.pixel_bytes()) {
      Sample pixel[4] = {};
      std::memcpy(pixel, at, image.pixel_bytes());
      for (size_t c = 0; c < colors; ++c) {
        pixel[c] = static_cast<Sample>(change(pixel[c], pixel[colors], largest));
      }
      std::memcpy(at, pixel, image.pixel_bytes());
    }
  };
  if (image.bits == 8) {
    run(uint8_t{UINT8_MAX});
  } else {
    run(uint16_t{UINT16_MAX});
  }
}

inline void Premultiply(const Image& image, uint8_t* rows, uint32_t row_count) {
  ChangeColors(image, rows, row_count, [](uint32_t color, uint32_t alpha, uint32_t largest) {
    return (color * alpha + largest / 2) / largest;
  });
}

// Premultiply undoes this exactly, unless a colour exceeded its alpha: then it returns false.
inline bool Unpremultiply(const Image& image, uint8_t* rows, uint32_t row_count) {
  bool exact = true;
  ChangeColors(image, rows, row_count, [&exact](uint32_t color, uint32_t alpha, uint32_t largest) {
    exact = exact && color <= alpha;
    return alpha == 0 ? color : std::min((color * largest + alpha / 2) / alpha, largest);
  });
  return exact;
}

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_ALPHA_H_
