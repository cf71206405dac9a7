// What the API adds to a profile's decoder: views weighed by alpha, and a choice of channels where
// the profile makes none itself.
#ifndef BELLEVUE_API_VIEW_DECODER_H_
#define BELLEVUE_API_VIEW_DECODER_H_

#include <memory>

#include "api/row_store.h"
#include "common/profile.h"

namespace bellevue::core::api {

class ViewDecoder {
 public:
  // `image` must outlive it.
  ViewDecoder(const ImageSpec& image, std::unique_ptr<ProfileDecoder> profile);

  void Select(Selection selection);
  void WeighByAlpha(bool weigh);

  [[nodiscard]] size_t pixel_bytes() const { return selection_.pixel_bytes; }
  [[nodiscard]] uint32_t batch_rows(uint32_t scale) const;
  void DecodeBatch(const bellevue_view& area, Rows rows);

 private:
  void DecodeStored(const bellevue_view& area, Rows rows);

  const ImageSpec& image_;
  std::unique_ptr<ProfileDecoder> profile_;
  Selection selection_;
  bool weigh_ = false;
  bool converts_ = false;  // Whether the profile gives other pixels than those selected.
  RowStore stored_;
  RowStore full_size_;
};

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_VIEW_DECODER_H_
