#include "modern/entropy/sheet_coder.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "modern/entropy/model_choice.h"

namespace bellevue::core::modern {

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
  const size_t groups = shape.rows * shape.groups() * sheets.channels;
  const size_t word_room = groups * kMaxGroupWords<T> + kWordSlack;
  uint16_t* const words_end = workspace.arena.Take<uint16_t>(word_room) + word_room;
  int32_t* const escapes_end =
      workspace.arena.Take<int32_t>(groups * kGroupColumns) + groups * kGroupColumns;
  EncoderStream stream{lanes, words_end, escapes_end};
  for (size_t strip_end = shape.rows; strip_end > 0;) {
    const size_t strip = (strip_end - 1) / kStripRows * kStripRows;
    for (size_t c = sheets.channels; c-- > 0;) {
      for (size_t y = strip_end; y-- > strip;) {
        if (const GroupMask awake = sheets.Awake(c, y); awake != 0) {
          workspace.kernels<T>().encode(neighbourhood.At(c, y, models[c].coding), awake,
                                        sheets.Values(c, y), stream);
        }
      }
    }
    strip_end = strip;
  }
  lanes = stream.lanes;
  WriteEscapes(bits, {stream.escapes, escapes_end});
  return std::move(bits).Finish({reinterpret_cast<const uint8_t*>(stream.words),
                                 reinterpret_cast<const uint8_t*>(words_end)});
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
  // With room for a whole row past the end of both lists, the kernel needs no check of its own.
  const SheetShape& shape = sheets.shape;
  const size_t groups = shape.rows * shape.groups() * sheets.channels;
  const auto escapes = ReadEscapes(bits, workspace.arena, groups * kGroupColumns, shape.width());
  const size_t count = bits.rest().size() / 2;
  if (bits.rest().size() % 2 != 0 || count > groups * kMaxGroupWords<T>) {
    FailDamaged("a tile's segment has an impossible length");
  }
  const size_t spare = shape.groups() * kMaxGroupWords<T> + kWordSlack;
  auto* words = workspace.arena.Take<uint16_t>(count + spare);
  std::copy(bits.rest().begin(), bits.rest().end(), reinterpret_cast<uint8_t*>(words));
  std::fill_n(words + count, spare, 0);
  stream_ = {lanes, words, escapes.data()};
  words_end_ = words + count;
  escapes_end_ = escapes.data() + escapes.size();
}

template <class T>
GroupMask SheetDecoder<T>::Wake(Channel& channel, GroupMask quiet) {
  GroupMask woken = 0;
  std::vector<uint32_t>& gaps = channel.model.gaps;
  if (quiet == 0 || channel.next_gap == gaps.size()) {
    return woken;
  }
  auto remaining = CountGroups(quiet);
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
  if (awake == 0) {
    sheets_.nonzero[channel][y] = 0;
    return;
  }
  T* row = sheets_.planes[channel].row(y);
  ClearMargins(shape, row);
  sheets_.nonzero[channel][y] = kernels_.decode(neighbourhood_.At(channel, y, model.coding), awake,
                                                shape.groups(), stream_, row);
  if (stream_.words > words_end_ || stream_.escapes > escapes_end_) {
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
    if (end == sheets_.shape.rows) {
      if (stream_.words != words_end_ || stream_.escapes != escapes_end_) {
        FailDamaged("a tile has more coded data than coefficients");
      }
      lanes_ = stream_.lanes;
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
