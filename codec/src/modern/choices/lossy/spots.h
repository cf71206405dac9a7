// Places at which to sample a tile, spread so that no period of an image lines up with them.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSY_SPOTS_H_
#define BELLEVUE_MODERN_CHOICES_LOSSY_SPOTS_H_

#include <cstddef>

namespace bellevue::core::modern {

struct Spot {
  size_t x;
  size_t y;
};

constexpr Spot SpotIn(size_t width, size_t height, size_t number, size_t count) {
  constexpr size_t kGoldenRatio = 40503;  // Of 65536.
  constexpr size_t kSpotsInRow = 4;       // Each row is another page of memory to look up.
  return {number * kGoldenRatio % 65536 * width / 65536,
          number / kSpotsInRow * kSpotsInRow * height / count};
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSY_SPOTS_H_
