#include "modern/entropy/plane_coder.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "common/memory.h"

namespace bellevue::core::modern {

template <class T>
Bytes EncodePlanes(EncoderWorkspace& workspace, const CoefficientPlanes<T>& coefficients,
                   const CoefficientPlanes<T>* parents, BitWriter bits, Lanes& lanes) {
  const Arena::Scope scope(workspace.arena);
  const Neighbourhood<T> neighbourhood(workspace.arena, coefficients, parents);
  std::array<PlaneModel, kMaxGroupChannels> models;
  for (size_t c = 0; c < coefficients.channels; ++c) {
    models[c] = workspace.models.Choose(workspace, coefficients, neighbourhood, c);
    WriteModel(bits, models[c], coefficients.syntax);
  }

  const PlaneShape& shape = coefficients.shape;
  const size_t groups = shape.rows * shape.groups() * coefficients.channels;
  const size_t word_room = groups * kMaxGroupWords<T> + kWordSlack;
  uint16_t* const words_end = workspace.arena.Take<uint16_t>(word_room) + word_room;
  int32_t* const escapes_end =
      workspace.arena.Take<int32_t>(groups * kGroupColumns) + groups * kGroupColumns;
  constexpr size_t kRowsAhead = 4;  // A context takes two.
  EncoderStream stream{lanes, words_end, escapes_end};
  for (size_t strip_end = shape.rows; strip_end > 0;) {
    const size_t strip = (strip_end - 1) / kStripRows * kStripRows;
    for (size_t c = coefficients.channels; c-- > 0;) {
      for (size_t y = strip_end; y-- > strip;) {
        if (const GroupMask coded = coefficients.Coded(c, y); coded != 0) {
          const T* values = coefficients.Values(c, y);
          const bool prefetch = y >= kRowsAhead && values != coefficients.zeros;
          stream.ahead = prefetch ? coefficients.planes[c].row(y - kRowsAhead) - values : 0;
          workspace.kernels<T>().encode(neighbourhood.At(c, y, models[c].coding), coded, values,
                                        stream);
        }
      }
    }
    strip_end = strip;
  }
  lanes = stream.lanes;
  WriteEscapes(bits, coefficients.syntax.depth, {stream.escapes, escapes_end});
  return std::move(bits).Finish({reinterpret_cast<const uint8_t*>(stream.words),
                                 reinterpret_cast<const uint8_t*>(words_end)});
}

template <class T>
PlaneDecoder<T>::PlaneDecoder(Workspace& workspace, BitReader* bits,
                              CoefficientPlanes<T>& coefficients,
                              const CoefficientPlanes<T>* parents, Lanes& lanes)
    : kernels_(workspace.kernels<T>()),
      coefficients_(coefficients),
      neighbourhood_(workspace.arena, coefficients, parents),
      lanes_(lanes) {
  if (bits == nullptr) {
    return;
  }
  for (size_t c = 0; c < coefficients.channels; ++c) {
    channels_[c].model = ReadModel(*bits, coefficients.shape, coefficients.syntax);
  }
  // With room for a whole row past the end of both lists, the kernel needs no check of its own.
  const PlaneShape& shape = coefficients.shape;
  const size_t groups = shape.rows * shape.groups() * coefficients.channels;
  const auto escapes = ReadEscapes(*bits, coefficients.syntax.depth, workspace.arena,
                                   groups * kGroupColumns, shape.width());
  const size_t count = bits->rest().size() / 2;
  if (bits->rest().size() % 2 != 0 || count > groups * kMaxGroupWords<T>) {
    FailDamaged("a tile's segment has an impossible length");
  }
  const size_t spare = shape.groups() * kMaxGroupWords<T> + kWordSlack;
  auto* words = workspace.arena.Take<uint16_t>(count + spare);
  std::copy(bits->rest().begin(), bits->rest().end(), reinterpret_cast<uint8_t*>(words));
  std::fill_n(words + count, spare, 0);
  stream_ = {lanes, words, escapes.data()};
  words_end_ = words + count;
  escapes_end_ = escapes.data() + escapes.size();
}

template <class T>
GroupMask PlaneDecoder<T>::Announced(Channel& channel, GroupMask skipped) {
  GroupMask announced = 0;
  Vector<uint32_t>& gaps = channel.model.gaps;
  if (skipped == 0 || channel.next_gap == gaps.size()) {
    return announced;
  }
  auto remaining = CountGroups(skipped);
  for (; channel.next_gap < gaps.size(); ++channel.next_gap) {
    uint32_t& gap = gaps[channel.next_gap];
    if (gap >= remaining) {
      gap -= remaining;
      break;
    }
    remaining -= gap + 1;
    for (; gap > 0; --gap) {
      skipped &= skipped - 1;
    }
    announced |= skipped & (~skipped + 1);
    skipped &= skipped - 1;
  }
  return announced;
}

template <class T>
void PlaneDecoder<T>::DecodeRow(size_t channel, size_t y) {
  const PlaneShape& shape = coefficients_.shape;
  const PlaneModel& model = channels_[channel].model;
  const GroupMask inherited = coefficients_.Inherited(channel, y);
  const GroupMask coded =
      inherited | Announced(channels_[channel], shape.all_groups() & ~inherited);
  if (coded == 0) {
    coefficients_.nonzero[channel][y] = 0;
    return;
  }
  T* row = coefficients_.planes[channel].row(y);
  ClearMargins(shape, row);
  coefficients_.nonzero[channel][y] = kernels_.decode(neighbourhood_.At(channel, y, model.coding),
                                                      coded, shape.groups(), stream_, row);
  if (stream_.words > words_end_ || stream_.escapes > escapes_end_) {
    FailDamaged("a tile's coded data ends early");
  }
}

template <class T>
void PlaneDecoder<T>::DecodeThrough(size_t y) {
  while (decoded_rows_ <= y) {
    const size_t end = std::min(decoded_rows_ + kStripRows, coefficients_.shape.rows);
    for (size_t c = 0; c < coefficients_.channels; ++c) {
      for (size_t row = decoded_rows_; row < end; ++row) {
        DecodeRow(c, row);
      }
    }
    decoded_rows_ = end;
    if (end == coefficients_.shape.rows) {
      if (stream_.words != words_end_ || stream_.escapes != escapes_end_) {
        FailDamaged("a tile has more coded data than coefficients");
      }
      lanes_ = stream_.lanes;
    }
  }
}

template Bytes EncodePlanes(EncoderWorkspace&, const CoefficientPlanes<int16_t>&,
                            const CoefficientPlanes<int16_t>*, BitWriter, Lanes&);
template Bytes EncodePlanes(EncoderWorkspace&, const CoefficientPlanes<int32_t>&,
                            const CoefficientPlanes<int32_t>*, BitWriter, Lanes&);
template class PlaneDecoder<int16_t>;
template class PlaneDecoder<int32_t>;

}  // namespace bellevue::core::modern
