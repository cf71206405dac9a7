// Planes of bytes, and where each subband lies in the picture that the transform makes.
#ifndef BELLEVUE_CLASSIC_PICTURE_H_
#define BELLEVUE_CLASSIC_PICTURE_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>
#include <utility>

#include "classic/kernels.h"
#include "common/buffer.h"
#include "common/profile.h"

namespace bellevue::core::classic {

// A rectangle of one channel, top row first.
struct Plane {
  Rows rows;
  uint32_t width = 0;
  uint32_t height = 0;

  [[nodiscard]] uint8_t* row(size_t y) const { return rows.row(y); }
  [[nodiscard]] Plane Part(uint32_t x, uint32_t y, uint32_t columns, uint32_t row_count) const {
    return {row_count != 0 ? rows.From(y, x) : rows, columns, row_count};
  }
};

// The side of the means after `level` levels of the transform.
inline uint32_t Reduced(uint32_t side, int level) { return ((side - 1) >> level) + 1; }

// All channels of an image, in the planar order of the file: each plane from its bottom row up.
class Picture {
 public:
  Picture() = default;
  Picture(const ImageSpec& image, RawBuffer bytes)
      : bytes_(std::move(bytes)), width_(image.width), height_(image.height) {}
  // Room for the image reduced by `level` levels.
  Picture(const ImageSpec& image, int level)
      : bytes_(size_t{Reduced(image.width, level)} * Reduced(image.height, level) *
               image.channels()),
        width_(Reduced(image.width, level)),
        height_(Reduced(image.height, level)) {}

  [[nodiscard]] bool empty() const { return bytes_.size() == 0; }
  RawBuffer Release() { return std::move(bytes_); }

  [[nodiscard]] Plane plane(uint32_t channel) const {
    uint8_t* top_row = bytes_.data() + ((size_t{channel} + 1) * height_ - 1) * width_;
    return {{top_row, -static_cast<ptrdiff_t>(width_)}, width_, height_};
  }

  [[nodiscard]] PlaneRows RowsAt(uint32_t channels, uint32_t x, uint32_t y) const {
    PlaneRows rows{};
    for (uint32_t channel = 0; channel < channels; ++channel) {
      rows[channel] = plane(channel).row(y) + x;
    }
    return rows;
  }

 private:
  RawBuffer bytes_;
  uint32_t width_ = 0;
  uint32_t height_ = 0;
};

// One level's four bands, each upright. An odd last column or row has no contrast across it.
//   y t
//   m x
struct Subbands {
  Subbands(const Plane& picture, int level) {
    const uint32_t width = Reduced(picture.width, level - 1);
    const uint32_t height = Reduced(picture.height, level - 1);
    const uint32_t left = width - width / 2;
    const uint32_t top = picture.height - height;
    m = picture.Part(0, top + height / 2, left, height - height / 2);
    x = picture.Part(left, top + height / 2, width / 2, m.height);
    y = picture.Part(0, top, left, height / 2);
    t = picture.Part(left, top, width / 2, height / 2);
  }

  Plane m;
  Plane x;
  Plane y;
  Plane t;
};

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_PICTURE_H_
