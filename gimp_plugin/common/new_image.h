// A GIMP image that decoded rows are written into.
#ifndef BELLEVUE_GIMP_NEW_IMAGE_H_
#define BELLEVUE_GIMP_NEW_IMAGE_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <utility>

#include "common/layout.h"
#include "host.h"

namespace bellevue::gimp {

// Deletes an image unless it was released.
class OwnedImage {
 public:
  explicit OwnedImage(host::Image image);
  OwnedImage(const OwnedImage&) = delete;
  OwnedImage& operator=(const OwnedImage&) = delete;
  ~OwnedImage();

  [[nodiscard]] host::Image get() const { return image_; }
  void Release() { owned_ = false; }

 private:
  host::Image image_;
  bool owned_ = true;
};

class NewImage {
 public:
  // Takes only what describes the samples from the metadata. Undo is left disabled.
  NewImage(const Layout& layout, const Metadata& metadata, const char* layer_name);

  // They have straight alpha.
  void WriteRows(uint32_t first_row, uint32_t row_count, const uint8_t* rows);

  [[nodiscard]] host::Image image() const { return image_.get(); }
  [[nodiscard]] host::Layer layer() const { return layer_; }
  // Why the ICC profile was not used, if it was not.
  [[nodiscard]] const std::string& profile_problem() const { return profile_problem_; }
  void Release() { image_.Release(); }

 private:
  host::Image Create(const Metadata& metadata);

  Layout layout_;
  std::string profile_problem_;
  OwnedImage image_;
  host::Layer layer_ = host::kNone;
};

GimpImageType LayerType(const Image& layout);

// Whole rows of GIMP's tiles, and few enough to move between two events of a dialog.
uint32_t BandRows(const Image& layout);

// Changes when the image's colours come to mean something else.
std::string ProfileDigest(host::Image image);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_NEW_IMAGE_H_
