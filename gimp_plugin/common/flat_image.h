// An image as a file can hold it: one layer of the size of the canvas, made from a private copy.
#ifndef BELLEVUE_GIMP_FLAT_IMAGE_H_
#define BELLEVUE_GIMP_FLAT_IMAGE_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>

#include "common/choices.h"
#include "common/new_image.h"
#include "common/origin.h"
#include "host.h"

namespace bellevue::gimp {

// The samples that a file will hold, and what they mean.
struct Encoding {
  Image layout;
  bool linear = false;
  bool convert_to_srgb = false;
  Metadata color;  // The ICC profile, what CopyColor copies, and the exponent of alpha.

  // For two encodings of one image.
  [[nodiscard]] bool HasSamplesOf(const Encoding& other) const;
};

class FlatImage {
 public:
  explicit FlatImage(host::Image image);

  [[nodiscard]] host::Image copy() const { return copy_.get(); }
  [[nodiscard]] bool has_alpha() const { return layout_.has_alpha(); }
  [[nodiscard]] Encoding ChooseEncoding(const Choices& choices) const;
  void ReadRows(const Encoding& encoding, uint32_t first_row, uint32_t row_count,
                uint8_t* rows) const;

 private:
  [[nodiscard]] const Babl* Format(bool linear, const char* type, const Babl* space) const;
  void Read(const Babl* format, uint32_t first_row, uint32_t row_count, void* rows) const;
  [[nodiscard]] bool IsOpaque() const;
  [[nodiscard]] bool ProfileTakesLinearSamples() const;
  void FindColor(host::Image image);

  OwnedImage copy_;
  host::Layer layer_ = host::kNone;
  const Babl* storage_ = nullptr;
  bool linear_storage_ = false;
  Image layout_;
  Object<GimpColorProfile> profile_;  // Null for GIMP's built-in one.
  Origin origin_;
  bool colors_as_opened_ = false;
  Metadata color_;  // What the file behind the image said, as far as it still holds.
  bool profile_is_implied_ = false;  // It only stands for color_.
};

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_FLAT_IMAGE_H_
