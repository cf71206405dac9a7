#include <cstring>
#include <string>

#include "modern/entropy/differences.h"
#include "modern/exact/layer.h"
#include "modern/exact/palette.h"
#include "modern/exact/zstandard.h"
#include "modern/wavelet/exact_layer.h"

namespace bellevue::core::modern {
namespace {

template <class T>
void DecodeDifferenceLayer(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                           bool decorrelated, const Destination& destination) {
  DecodeDifferences<T>(workspace, bytes, SheetShape::OfPlane(shape.width, shape.height),
                       shape.channels, destination.crop.bottom(),
                       PixelSink<T>(workspace, destination, {shape.channels, false, decorrelated}));
}

// Returns the crop: in `rows` if they are given, and otherwise wherever it comes to lie.
Raster DecodeSamples(Workspace& workspace, Tool tool, ByteSpan bytes, const RasterShape& shape,
                     bool decorrelated, const Rect& crop, Rows rows) {
  const RasterShape part{crop.width, crop.height, shape.channels, shape.sample_bytes};
  if (tool == Tool::kDifferences) {
    const Destination destination{0, crop,
                                  rows.first != nullptr ? rows : NewRows(workspace.arena, part)};
    (shape.sample_bytes == 1
         ? DecodeDifferenceLayer<int16_t>
         : DecodeDifferenceLayer<int32_t>)(workspace, bytes, shape, decorrelated, destination);
    return {part, AsConst(destination.rows)};
  }
  const ConstRows decoded = DecodeZstandard(workspace, bytes, shape, decorrelated, crop.bottom())
                                .rows.From(crop.y, crop.x * shape.pixel_bytes());
  for (size_t y = 0; rows.first != nullptr && y < crop.height; ++y) {
    std::memcpy(rows.row(y), decoded.row(y), part.row_bytes());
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
  palette.colours =
      DecodeZstandard(workspace, reader.Take(reader.Varint()),
                      {count, 1, shape.channels, shape.sample_bytes}, kind.decorrelated, 1);
  palette.indices =
      DecodeSamples(workspace, kind.tool, reader.rest(), IndexShape(shape, count), false, crop, {});
  ExpandPalette(workspace.arena, palette, rows);
}

}  // namespace

void DecodeExactLayer(Workspace& workspace, const LayerKind& kind, const Segments& segments,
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
