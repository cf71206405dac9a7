// An image as a file can hold it: one layer of the size of the canvas, made from a private copy.
#ifndef BELLEVUE_GIMP_FLAT_IMAGE_H_
#define BELLEVUE_GIMP_FLAT_IMAGE_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/choices.h"
#include "common/new_image.h"
#include "common/opened_frame.h"
#include "common/origin.h"
#include "host.h"

namespace bellevue::gimp {

// The samples that a file will hold, and what they mean.
struct Encoding {
  Layout layout;
  bool merges_opened_frame = false;
  bool linear = false;
  bool convert_to_srgb = false;
  Metadata color;  // The ICC profile, what CopyColor copies, and the exponent of alpha.

  // For two encodings of one image.
  [[nodiscard]] bool HasSamplesOf(const Encoding& other) const;
};

class FlatImage {
 public:
  // `target` is the file that it will be written to.
  FlatImage(host::Image image, const std::string& target);

  [[nodiscard]] host::Image copy() const { return copy_.get(); }
  [[nodiscard]] bool has_alpha() const { return layout_.has_alpha(); }
  // Null if there is none.
  [[nodiscard]] OpenedFrame* opened_frame() const { return opened_frame_.get(); }
  // The target's channels that GIMP does not show, and that an export would not write again.
  [[nodiscard]] std::vector<std::string> DroppedChannels(bool merges_opened_frame = true) const;
  [[nodiscard]] Encoding ChooseEncoding(const Choices& choices) const;
  // The channels of the file, and those of them that GIMP shows.
  [[nodiscard]] Frame WholeFrame(const Encoding& encoding, const Choices& choices) const;
  [[nodiscard]] Frame ShownFrame(const Encoding& encoding, const Choices& choices) const;
  // Names the layers that the choices make lossy, if the file has more than GIMP shows.
  [[nodiscard]] std::string LossyLayersLine(const Choices& choices) const;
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
  Layout layout_;
  std::unique_ptr<OpenedFrame> opened_frame_;
  std::vector<std::string> hidden_in_target_;
  Object<GimpColorProfile> profile_;  // Null for GIMP's built-in one.
  Origin origin_;
  bool colors_as_opened_ = false;
  Metadata color_;  // What the file behind the image said, as far as it still holds.
  bool profile_is_implied_ = false;  // It only stands for color_.
};

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_FLAT_IMAGE_H_
