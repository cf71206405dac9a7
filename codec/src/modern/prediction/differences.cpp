#include "modern/prediction/differences.h"

#include "modern/entropy/plane_coder.h"

namespace bellevue::core::modern {

template <class T>
Bytes EncodeDifferences(EncoderWorkspace& workspace, const RowSource<T>& source,
                        const PlaneShape& shape, size_t channels, const DifferencePlan& plan,
                        Lanes lanes) {
  const Arena::Scope scope(workspace.arena);
  auto coefficients = CoefficientPlanes<T>::Make(workspace.arena, shape, channels);
  RowSet<T> above;
  above.fill(NewZeroRow<T>(workspace.arena, shape.width()));
  for (size_t y = 0; y < shape.rows; ++y) {
    const RowSet<T> rows = source(y);
    for (size_t c = 0; c < channels; ++c) {
      coefficients.nonzero[c][y] = DifferenceRow(workspace.kernels<T>(), shape, rows[c], above[c],
                                                 plan.across[c], coefficients.planes[c].row(y));
    }
    above = rows;
  }
  BitWriter bits;
  for (size_t c = 0; c < channels; ++c) {
    bits.Write(plan.across[c] ? 1 : 0, 1);
  }
  Bytes segment = EncodePlanes<T>(workspace, coefficients, nullptr, std::move(bits), lanes);
  PrependLanes(lanes, segment);
  return segment;
}

template <class T>
Lanes DecodeDifferences(Workspace& workspace, ByteSpan segment, const PlaneShape& shape,
                        size_t channels, size_t rows, const RowSink<T>& sink) {
  const Arena::Scope scope(workspace.arena);
  Lanes lanes = TakeLanes(segment);
  BitReader bits(segment);
  const uint32_t across = bits.Read(static_cast<int>(channels));
  auto coefficients = CoefficientPlanes<T>::Make(workspace.arena, shape, channels, true);
  PlaneDecoder<T> decoder(workspace, &bits, coefficients, nullptr, lanes);
  RowSet<T> values{};
  for (size_t c = 0; c < channels; ++c) {
    values[c] = NewZeroRow<T>(workspace.arena, shape.width());
  }
  for (size_t y = 0; y < rows; ++y) {
    decoder.DecodeThrough(y);
    for (size_t c = 0; c < channels; ++c) {
      if (coefficients.nonzero[c][y] != 0) {
        workspace.kernels<T>().undifference(coefficients.planes[c].row(y), values[c],
                                            (across >> c & 1) != 0, shape.band_width, values[c]);
      }
    }
    sink(y, values);
  }
  return lanes;
}

template Bytes EncodeDifferences(EncoderWorkspace&, const RowSource<int16_t>&, const PlaneShape&,
                                 size_t, const DifferencePlan&, Lanes);
template Bytes EncodeDifferences(EncoderWorkspace&, const RowSource<int32_t>&, const PlaneShape&,
                                 size_t, const DifferencePlan&, Lanes);
template Lanes DecodeDifferences(Workspace&, ByteSpan, const PlaneShape&, size_t, size_t,
                                 const RowSink<int16_t>&);
template Lanes DecodeDifferences(Workspace&, ByteSpan, const PlaneShape&, size_t, size_t,
                                 const RowSink<int32_t>&);

}  // namespace bellevue::core::modern
