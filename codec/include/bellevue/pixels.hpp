// Exceptions and defaults over pixels.h, which is the manual.
#ifndef BELLEVUE_PIXELS_HPP_
#define BELLEVUE_PIXELS_HPP_

#include <bellevue/pixels.h>
#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace bellevue {

struct Conversion {
  std::vector<bellevue_selected> channels{};  // Empty for all, as they are stored.
  uint32_t alpha = BELLEVUE_ALPHA_AS_STORED;
  uint32_t curve = BELLEVUE_CURVE_AS_STORED;
  float exposure = 0;
  float alpha_exponent = 1;
  int32_t rounding = BELLEVUE_ROUND_NEAREST;
};

class Converter {
 public:
  Converter(const Frame& image, const Metadata& metadata, const Conversion& conversion) {
    const bellevue_conversion borrowed{sizeof(bellevue_conversion),
                                       conversion.channels.data(),
                                       static_cast<uint32_t>(conversion.channels.size()),
                                       conversion.alpha,
                                       conversion.curve,
                                       conversion.exposure,
                                       conversion.alpha_exponent,
                                       conversion.rounding};
    bellevue_converter* created = nullptr;
    detail::Call(bellevue_converter_create, detail::BorrowedFrame(image).get(),
                 detail::BorrowedMetadata(metadata).get(), detail::BorrowedAttributes(metadata),
                 &borrowed, &created);
    handle_.reset(created);
  }

  void Run(const void* from, void* to, uint32_t width, uint32_t row_count,
           ptrdiff_t from_stride = 0, ptrdiff_t to_stride = 0) const {
    detail::Call(bellevue_converter_run, handle_.get(), from, from_stride, to, to_stride, width,
                 row_count);
  }
  [[nodiscard]] uint32_t effects() const { return bellevue_converter_effects(handle_.get()); }

 private:
  std::unique_ptr<bellevue_converter, void (*)(bellevue_converter*)> handle_{
      nullptr, bellevue_converter_destroy};
};

inline void Premultiply(const Image& image, void* pixels, uint32_t row_count, ptrdiff_t stride = 0,
                        int32_t rounding = BELLEVUE_ROUND_NEAREST, float gamma = 1) {
  detail::Call(bellevue_premultiply, &image, pixels, stride, row_count, rounding, gamma);
}

// Returns false if a colour was brighter than its alpha, so that Premultiply cannot restore it.
inline bool Unpremultiply(const Image& image, void* pixels, uint32_t row_count,
                          ptrdiff_t stride = 0, float gamma = 1) {
  int32_t clipped = 0;
  detail::Call(bellevue_unpremultiply, &image, pixels, stride, row_count, gamma, &clipped);
  return clipped == 0;
}

inline uint32_t ScaleToFit(const Image& image, uint32_t side, int32_t fit = BELLEVUE_FIT_WITHIN,
                           uint32_t largest_scale = BELLEVUE_MAX_SCALE) {
  uint32_t scale = 1;
  detail::Call(bellevue_scale_to_fit, &image, side, fit, largest_scale, &scale);
  return scale;
}

}  // namespace bellevue

#endif  // BELLEVUE_PIXELS_HPP_
