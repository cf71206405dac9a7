// Reduces an image from its rows, where the reduced sizes that a profile gives will not do.
#ifndef BELLEVUE_PIXELS_REDUCER_H_
#define BELLEVUE_PIXELS_REDUCER_H_

#include <bellevue/bellevue.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "common/pixel_format.h"
#include "common/rows.h"

namespace bellevue::core::pixels {

// One side of an image, in the plane that is reduced. Blocks start at the multiples of the scale.
struct Axis {
  int64_t begin = 0;
  int64_t end = 0;
  // Within these, what the image does not cover counts as 0.
  int64_t shown_begin = 0;
  int64_t shown_end = 0;

  static Axis Alone(uint32_t size) { return {0, size, 0, size}; }

  // The rest count from the image's first pixel and its first block. Scales are powers of two.
  [[nodiscard]] int64_t BlockStart(uint32_t block, uint32_t scale) const {
    return int64_t{block} * scale - (begin & (scale - 1));
  }
  [[nodiscard]] uint32_t FirstPixel(uint32_t block, uint32_t scale) const {
    return static_cast<uint32_t>(std::clamp<int64_t>(BlockStart(block, scale), 0, end - begin));
  }
  [[nodiscard]] uint32_t Blocks(uint32_t scale) const {
    return static_cast<uint32_t>((end - begin - BlockStart(0, scale) + scale - 1) / scale);
  }
  // Whether it reduces as it would alone.
  [[nodiscard]] bool IsOnGrid(uint32_t scale) const {
    return BlockStart(0, scale) == 0 && (shown_end == end || (end & (scale - 1)) == 0);
  }
};

struct Reduction {
  SelectedChannel output;
  bool picked = false;           // The block's middle pixel stands for it, and not its mean.
  std::optional<size_t> weight;  // The alpha that weighs the mean.
};

class Reducer {
 public:
  // Gives a row of the channels `needed()`, from a first pixel and for a width.
  using RowSource = std::function<const uint8_t*(uint32_t y, uint32_t x, uint32_t width)>;

  Reducer(const PixelFormat& format, std::vector<Reduction> reductions, size_t pixel_bytes,
          Axis across, Axis down, uint32_t scale);

  [[nodiscard]] const Selection& needed() const { return needed_; }

  // It asks for rows from the top down.
  void Reduce(const bellevue_view& area, const RowSource& source, Rows rows) const;

 private:
  struct Sums {
    double plain = 0;
    double weighed = 0;
    double weight = 0;
  };

  [[nodiscard]] const SelectedChannel& Needed(size_t channel) const;
  void Pick(const Reduction& reduction, const bellevue_view& area, const uint8_t* row,
            uint8_t* out) const;
  void Add(const Reduction& reduction, const bellevue_view& area, const uint8_t* row,
           Sums* sums) const;
  void StoreMeans(const Reduction& reduction, const bellevue_view& area, double height,
                  const Sums* sums, uint8_t* out) const;

  std::vector<Reduction> reductions_;
  size_t pixel_bytes_;
  Axis across_;
  Axis down_;
  uint32_t scale_;
  Selection needed_;
};

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_REDUCER_H_
