// Rows of any channels to those that a host wants: their order, types, alpha and colour.
#ifndef BELLEVUE_PIXELS_CONVERTER_H_
#define BELLEVUE_PIXELS_CONVERTER_H_

#include <bellevue/pixels.h>

#include <atomic>
#include <optional>
#include <vector>

#include "common/pixel_format.h"
#include "pixels/channel_choice.h"
#include "pixels/colour.h"
#include "pixels/kernels.h"

namespace bellevue::core::pixels {

class Converter {
 public:
  // `selection` stands for the channels of `conversion`, which is checked. BELLEVUE_CHANNEL_LUMA is
  // the grey of `picture`.
  Converter(const PixelFormat& format, const Metadata& metadata, const Selection& selection,
            const Picks& picture, const bellevue_conversion& conversion, SimdTarget simd);

  // The runs may overlap, as long as no pixel lands on a later one that is still to be read.
  void Run(const uint8_t* from, uint8_t* to, size_t count) const;

  [[nodiscard]] size_t from_bytes() const { return format_.pixel_bytes(); }
  [[nodiscard]] size_t to_bytes() const { return selection_.pixel_bytes; }
  [[nodiscard]] bool changes_nothing() const { return same_layout_ && !changes_values(); }
  [[nodiscard]] bool premultiplied() const { return ends_premultiplied_; }
  [[nodiscard]] uint32_t effects() const { return effects_; }

 private:
  static constexpr size_t kLumaPlane = 3;

  // One channel, or three that are mixed, on its way through floats.
  struct Flow {
    Picks sources;
    std::optional<size_t> alpha;
    bool colour = false;
    std::vector<SelectedChannel>
        outputs;  // Their `channel` is a place in `sources`, or kLumaPlane.
  };

  void PlanColour(const Metadata& metadata, const Picks& shown, uint32_t curve);
  void PlanAlpha(const Metadata& metadata, const Picks& shown, const bellevue_conversion& wanted);
  void PlanFlows(const Picks& picture, bool has_colour);
  void PlanShuffle();
  [[nodiscard]] bool changes_values() const { return !flows_.empty() || integer_alpha_; }

  bool TryToShuffle(const uint8_t* from, uint8_t* to, size_t count) const;
  uint32_t ConvertIntegerAlpha(uint8_t* pixels, size_t count) const;
  uint32_t Rearrange(const uint8_t* from, uint8_t* to, size_t count) const;
  uint32_t RunFlow(const Flow& flow, const uint8_t* from, uint8_t* to, size_t count) const;

  PixelFormat format_;
  Selection selection_;
  SimdTarget simd_;
  bool same_layout_ = false;

  Colorimetry colour_{};
  std::optional<Matrix> matrix_;
  bool recolours_ = false;
  bool to_srgb_ = false;
  float gain_;

  bool ends_premultiplied_ = false;
  float divide_exponent_ = 0;  // Each is 0 where that step is not taken.
  float multiply_exponent_ = 0;
  bool to_nearest_;
  bool integer_alpha_ = false;  // Those steps are done in place on 8 or 16 bits, before the rest.

  std::vector<Flow> flows_;
  std::vector<SelectedChannel> moves_;  // What no flow gives.
  std::optional<Shuffle> shuffle_;      // All of it at once.
  mutable std::atomic<uint32_t> effects_ = 0;
};

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_CONVERTER_H_
