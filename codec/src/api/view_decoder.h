// What the API adds to a profile's decoder: the reduced views that a profile has no answer for, and
// a choice of channels where it makes none itself.
#ifndef BELLEVUE_API_VIEW_DECODER_H_
#define BELLEVUE_API_VIEW_DECODER_H_

#include <memory>
#include <optional>
#include <vector>

#include "api/row_store.h"
#include "common/profile.h"
#include "pixels/reducer.h"

namespace bellevue::core::api {

struct ViewSettings {
  Selection selection;
  uint32_t scale = 1;
  bool weigh_by_alpha = false;
  pixels::Axis across;
  pixels::Axis down;
  bool aligned = false;
};

class ViewDecoder {
 public:
  // `format` must outlive it.
  ViewDecoder(const PixelFormat& format, std::unique_ptr<ProfileDecoder> profile);

  void Set(const ViewSettings& settings);

  [[nodiscard]] ProfileDecoder& profile() const { return *profile_; }
  [[nodiscard]] uint32_t batch_rows() const;
  void DecodeBatch(const bellevue_view& area, Rows rows);

 private:
  // The channels that are reduced here, from what the profile gives at a smaller scale.
  struct Pass {
    uint32_t scale;
    pixels::Axis down;  // At that scale.
    pixels::Reducer reducer;
    RowStore store{};
    bellevue_view held{};  // What is in the store.
    Rows rows{};
  };

  void AddPass(uint32_t scale, std::vector<pixels::Reduction> reductions,
               const ViewSettings& settings);
  void Reduce(Pass& pass, const bellevue_view& area, Rows rows);
  void DecodeSelected(const Selection& selection, const bellevue_view& area, Rows rows);

  const PixelFormat& format_;
  std::unique_ptr<ProfileDecoder> profile_;
  std::vector<bool> ids_;  // By channel, from the first reduced view on.
  uint32_t scale_ = 1;
  Selection direct_;  // The channels that the profile reduces.
  std::vector<Pass> passes_;
  Selection selected_;     // In the profile, as far as it can.
  bool converts_ = false;  // Whether it gives other pixels than those.
  RowStore stored_;
};

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_VIEW_DECODER_H_
