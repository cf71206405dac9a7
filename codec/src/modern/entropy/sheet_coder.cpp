#include "modern/entropy/sheet_coder.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "modern/entropy/model_choice.h"

namespace bellevue::core::modern {

static_assert(std::endian::native == std::endian::little, "words and samples are copied as bytes");

template <class T>
Bytes EncodeSheets(Workspace& workspace, const Sheets<T>& sheets, const Sheets<T>* parents,
                   BitWriter bits, Lanes& lanes) {
  const Arena::Scope scope(workspace.arena);
  const Neighbourhood<T> neighbourhood(workspace.arena, sheets, parents);
  std::array<SheetModel, kMaxChannels> models;
  for (size_t c = 0; c < sheets.channels; ++c) {
    models[c] = ChooseModel(workspace, sheets, neighbourhood, c);
    WriteModel(bits, models[c], sizeof(T) > 2);
  }

  const SheetShape& shape = sheets.shape;
  const size_t capacity =
      shape.rows * shape.groups() * sheets.channels * kMaxGroupWords + kWordSlack;
  uint16_t* const end = workspace.arena.Take<uint16_t>(capacity) + capacity;
  uint16_t* words = end;
  for (size_t strip_end = shape.rows; strip_end > 0;) {
    const size_t strip = (strip_end - 1) / kStripRows * kStripRows;
    for (size_t c = sheets.channels; c-- > 0;) {
      for (size_t y = strip_end; y-- > strip;) {
        if (const GroupMask awake = sheets.Awake(c, y); awake != 0) {
          workspace.kernels<T>().encode(neighbourhood.At(c, y, models[c].map, models[c].shift),
                                        awake, sheets.planes[c].row(y), lanes, words);
        }
      }
    }
    strip_end = strip;
  }
  Bytes segment = std::move(bits).Finish();
  Append(segment, {reinterpret_cast<const uint8_t*>(words), reinterpret_cast<const uint8_t*>(end)});
  return segment;
}

template <class T>
SheetDecoder<T>::SheetDecoder(Workspace& workspace, BitReader& bits, Sheets<T>& sheets,
                              const Sheets<T>* parents, Lanes& lanes)
    : kernels_(workspace.kernels<T>()),
      sheets_(sheets),
      neighbourhood_(workspace.arena, sheets, parents),
      lanes_(lanes) {
  for (size_t c = 0; c < sheets.channels; ++c) {
    channels_[c].model = ReadModel(bits, sheets.shape, sizeof(T) > 2);
  }
  const size_t count = bits.rest().size() / 2;
  if (bits.rest().size() % 2 != 0 ||
      count > sheets.shape.rows * sheets.shape.groups() * sheets.channels * kMaxGroupWords) {
    FailDamaged("a tile's segment has an impossible length");
  }
  // With room for a whole row past the end, the kernel needs no check of its own.
  const size_t overrun = sheets.shape.groups() * kMaxGroupWords + kWordSlack;
  auto* words = workspace.arena.Take<uint16_t>(count + overrun);
  std::copy(bits.rest().begin(), bits.rest().end(), reinterpret_cast<uint8_t*>(words));
  std::fill_n(words + count, overrun, 0);
  words_ = words;
  words_end_ = words + count;
}

template <class T>
GroupMask SheetDecoder<T>::Wake(Channel& channel, GroupMask quiet) {
  GroupMask woken = 0;
  std::vector<uint32_t>& gaps = channel.model.gaps;
  if (quiet == 0 || channel.next_gap == gaps.size()) {
    return woken;
  }
  auto remaining = static_cast<uint32_t>(std::popcount(quiet));
  for (; channel.next_gap < gaps.size(); ++channel.next_gap) {
    uint32_t& gap = gaps[channel.next_gap];
    if (gap >= remaining) {
      gap -= remaining;
      break;
    }
    remaining -= gap + 1;
    for (; gap > 0; --gap) {
      quiet &= quiet - 1;
    }
    woken |= quiet & (~quiet + 1);
    quiet &= quiet - 1;
  }
  return woken;
}

template <class T>
void SheetDecoder<T>::DecodeRow(size_t channel, size_t y) {
  const SheetShape& shape = sheets_.shape;
  const SheetModel& model = channels_[channel].model;
  const GroupMask inherited = sheets_.Inherited(channel, y);
  const GroupMask awake = inherited | Wake(channels_[channel], shape.all_groups() & ~inherited);
  T* row = sheets_.planes[channel].row(y);
  ClearMargins(shape, row);
  sheets_.nonzero[channel][y] =
      kernels_.decode(neighbourhood_.At(channel, y, model.map, model.shift), awake, shape.groups(),
                      lanes_, words_, row);
  if (words_ > words_end_) {
    FailDamaged("a tile's coded data ends early");
  }
}

template <class T>
void SheetDecoder<T>::DecodeThrough(size_t y) {
  while (decoded_rows_ <= y) {
    const size_t end = std::min(decoded_rows_ + kStripRows, sheets_.shape.rows);
    for (size_t c = 0; c < sheets_.channels; ++c) {
      for (size_t row = decoded_rows_; row < end; ++row) {
        DecodeRow(c, row);
      }
    }
    decoded_rows_ = end;
    if (end == sheets_.shape.rows && words_ != words_end_) {
      FailDamaged("a tile has more coded data than coefficients");
    }
  }
}

template Bytes EncodeSheets(Workspace&, const Sheets<int16_t>&, const Sheets<int16_t>*, BitWriter,
                            Lanes&);
template Bytes EncodeSheets(Workspace&, const Sheets<int32_t>&, const Sheets<int32_t>*, BitWriter,
                            Lanes&);
template class SheetDecoder<int16_t>;
template class SheetDecoder<int32_t>;

}  // namespace bellevue::core::modern
