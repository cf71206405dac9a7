#include <string>

#include "modern/lossless/layer.h"
#include "modern/lossless/palette.h"
#include "modern/lossless/wavelet_layer.h"
#include "modern/lossless/zstandard.h"
#include "modern/prediction/differences.h"

namespace bellevue::core::modern {
namespace {

template <class T>
void DecodeDifferenceLayer(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                           bool decorrelated, const Destination& destination) {
  DecodeDifferences<T>(workspace, bytes, PlaneShape::OfPlane(shape.width, shape.height),
                       shape.channels, destination.crop.bottom(),
                       PixelSink<T>(workspace, destination, {shape.channels, false, decorrelated}));
}

// Returns the crop: in `rows` if they are given, and otherwise wherever it comes to lie.
Raster DecodeSamples(Workspace& workspace, Tool tool, ByteSpan bytes, const RasterShape& shape,
                     bool decorrelated, const Rect& crop, Rows rows) {
  const RasterShape part{shape, crop.width, crop.height};
  if (tool == Tool::kDifferences) {
    const Destination destination{0, crop,
                                  rows.first != nullptr ? rows : NewRows(workspace.arena, part)};
    WithCoefficient(shape.type, [&]<class T>(T) {
      DecodeDifferenceLayer<T>(workspace, bytes, shape, decorrelated, destination);
    });
    return {part, AsConst(destination.rows)};
  }
  const ConstRows decoded = DecodeZstandard(workspace, bytes, shape, decorrelated, crop.bottom())
                                .rows.From(crop.y, crop.x * shape.pixel_bytes());
  if (rows.first != nullptr) {
    CopyRows(decoded, rows, part.row_bytes(), crop.height);
  }
  return {part, decoded};
}

void DecodeAtFullSize(Workspace& workspace, const LayerKind& kind, ByteSpan bytes,
                      const RasterShape& shape, const Rect& crop, Rows rows) {
  if (!kind.palette) {
    DecodeSamples(workspace, kind.tool, bytes, shape, kind.decorrelated, crop, rows);
    return;
  }
  ByteReader reader(bytes, "a tile's palette");
  const uint64_t count = reader.Varint();
  if (count == 0 || count > kMaxColours) {
    FailDamaged("a tile has a palette of " + std::to_string(count) + " colours");
  }
  Palette palette;
  palette.colours = DecodeZstandard(workspace, reader.Take(reader.Varint()), {shape, count, 1},
                                    kind.decorrelated, 1);
  palette.indices =
      DecodeSamples(workspace, kind.tool, reader.rest(), IndexShape(shape, count), false, crop, {});
  ExpandPalette(workspace.arena, palette, rows);
}

}  // namespace

void DecodeLosslessLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
                         const RasterShape& shape, const Destination& destination) {
  const Arena::Scope scope(workspace.arena);
  if (kind.tool == Tool::kWavelet) {
    DecodeWaveletLayer(workspace, segments, shape, kind.decorrelated, destination);
  } else if (destination.level == 0) {
    DecodeAtFullSize(workspace, kind, segments[0], shape, destination.crop, destination.rows);
  } else {
    const Rows whole = NewRows(workspace.arena, shape);
    DecodeAtFullSize(workspace, kind, segments[0], shape, shape.bounds(), whole);
    Reduce(workspace.arena, {shape, AsConst(whole)}, destination);
  }
}

}  // namespace bellevue::core::modern
