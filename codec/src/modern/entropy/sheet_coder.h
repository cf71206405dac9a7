// Sheets to and from a segment. The lanes run on from one segment of a layer into the next, so the
// encoder must take the segments last to first.
#ifndef BELLEVUE_MODERN_ENTROPY_SHEET_CODER_H_
#define BELLEVUE_MODERN_ENTROPY_SHEET_CODER_H_

#include <array>
#include <cstddef>

#include "modern/entropy/sheet_model.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

// `bits` holds the parameters that go before the models.
template <class T>
Bytes EncodeSheets(Workspace& workspace, const Sheets<T>& sheets, const Sheets<T>* parents,
                   BitWriter bits, Lanes& lanes);

template <class T>
class SheetDecoder {
 public:
  // `bits` stands at the models. `lanes` is brought up to date after the last row.
  SheetDecoder(Workspace& workspace, BitReader& bits, Sheets<T>& sheets, const Sheets<T>* parents,
               Lanes& lanes);

  // Decodes strips until every channel has row `y`.
  void DecodeThrough(size_t y);

 private:
  struct Channel {
    SheetModel model;
    size_t next_gap = 0;
  };

  GroupMask Wake(Channel& channel, GroupMask quiet);
  void DecodeRow(size_t channel, size_t y);

  const Kernels<T>& kernels_;
  Sheets<T>& sheets_;
  Neighbourhood<T> neighbourhood_;
  Lanes& lanes_;
  std::array<Channel, kMaxChannels> channels_;
  DecoderStream stream_;
  const uint16_t* words_end_ = nullptr;
  const int32_t* escapes_end_ = nullptr;
  size_t decoded_rows_ = 0;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_SHEET_CODER_H_
