// CoefficientPlanes to and from a segment. The lanes run on from one segment of a chunk into the
// next, so the encoder must take the segments last to first.
#ifndef BELLEVUE_MODERN_ENTROPY_PLANE_CODER_H_
#define BELLEVUE_MODERN_ENTROPY_PLANE_CODER_H_

#include <array>
#include <cstddef>

#include "modern/entropy/plane_model.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

// How the coder asks the encoder's choices for the model of one channel.
class ModelChooser {
 public:
  virtual PlaneModel Choose(EncoderWorkspace& workspace,
                            const CoefficientPlanes<int16_t>& coefficients,
                            const Neighbourhood<int16_t>& neighbourhood, size_t channel) const = 0;
  virtual PlaneModel Choose(EncoderWorkspace& workspace,
                            const CoefficientPlanes<int32_t>& coefficients,
                            const Neighbourhood<int32_t>& neighbourhood, size_t channel) const = 0;

 protected:
  ~ModelChooser() = default;  // A static encoder may outlive a static chooser.
};

// `bits` holds the parameters that go before the models.
template <class T>
Bytes EncodePlanes(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
                   const CoefficientPlanes<T>* parents, BitWriter bits, Lanes& lanes);

template <class T>
class PlaneDecoder {
 public:
  // `bits` stands at the models; without it, for a lost segment, every value is zero. `lanes` is
  // brought up to date after the last row.
  PlaneDecoder(Workspace& workspace, BitReader* bits, CoefficientPlanes<T>& coefficients,
               const CoefficientPlanes<T>* parents, Lanes& lanes);

  // Decodes strips until every channel has row `y`.
  void DecodeThrough(size_t y);

 private:
  struct Channel {
    PlaneModel model;
    size_t next_gap = 0;
  };

  GroupMask Announced(Channel& channel, GroupMask skipped);
  void DecodeRow(size_t channel, size_t y);

  const DecodingKernels<T>& kernels_;
  CoefficientPlanes<T>& coefficients_;
  Neighbourhood<T> neighbourhood_;
  Lanes& lanes_;
  std::array<Channel, kMaxGroupChannels> channels_;
  DecoderStream stream_;
  const uint16_t* words_end_ = nullptr;
  const int32_t* escapes_end_ = nullptr;
  size_t decoded_rows_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_PLANE_CODER_H_
