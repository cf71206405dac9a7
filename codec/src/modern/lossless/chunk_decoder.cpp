#include "modern/lossless/chunk_decoder.h"

#include <string>

#include "modern/base/reduce.h"
#include "modern/lossless/near_repeats.h"
#include "modern/lossless/palette.h"
#include "modern/lossless/value_map.h"
#include "modern/lossless/wavelet_chunk.h"
#include "modern/lossless/zstandard.h"
#include "modern/prediction/differences.h"
#include "modern/prediction/median.h"

namespace bellevue::core::modern {
namespace {

template <class T>
void DecodeDifferenceChunk(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                           bool decorrelated, const Destination& destination) {
  DecodeDifferences<T>(workspace, bytes, PlaneShape::OfPlane(shape.width, shape.height),
                       shape.channels, destination.crop.bottom(),
                       PixelSink<T>(workspace, destination, {shape.channels, false, decorrelated}));
}

// Each of these returns the crop: in `rows` if they are given, and otherwise wherever it comes to
// lie.

Raster DecodeSamples(Workspace& workspace, Tool tool, ByteSpan bytes, const RasterShape& shape,
                     bool decorrelated, const Rect& crop, Rows rows) {
  const RasterShape part{shape, crop.width, crop.height};
  if (tool == Tool::kZstandard) {
    const ConstRows decoded = DecodeZstandard(workspace, bytes, shape, decorrelated, crop.bottom())
                                  .rows.From(crop.y, crop.x * shape.pixel_bytes());
    if (rows.first != nullptr) {
      CopyRows(decoded, rows, part.row_bytes(), crop.height);
    }
    return {part, decoded};
  }
  rows = rows.first != nullptr ? rows : NewRows(workspace.arena, part);
  if (tool == Tool::kMedian) {
    DecodeMedian(workspace, bytes, shape, decorrelated, crop, rows);
  } else if (shape.type == SampleType::kUint32) {
    FailDamaged("a difference chunk has samples of 32 bits");
  } else {
    WithCoefficient(shape.type, [&]<class T>(T) {
      DecodeDifferenceChunk<T>(workspace, bytes, shape, decorrelated, {0, crop, rows});
    });
  }
  return {part, AsConst(rows)};
}

Raster DecodeNumbers(Workspace& workspace, const ChunkKind& kind, ByteSpan bytes,
                     const RasterShape& shape, const Rect& crop, Rows rows) {
  if (!kind.palette) {
    return DecodeSamples(workspace, kind.tool, bytes, shape, kind.decorrelated, crop, rows);
  }
  ByteReader reader(bytes, "a tile's palette");
  const uint64_t count = reader.Varint();
  if (count == 0 || count > kMaxColours) {
    FailDamaged("a tile has a palette of ", count, " colours");
  }
  Palette palette;
  palette.colours = DecodeZstandard(workspace, reader.Take(reader.Varint()), {shape, count, 1},
                                    kind.decorrelated, 1);
  palette.indices =
      DecodeSamples(workspace, kind.tool, reader.rest(), IndexShape(shape, count), false, crop, {});
  const RasterShape part{shape, crop.width, crop.height};
  rows = rows.first != nullptr ? rows : NewRows(workspace.arena, part);
  ExpandPalette(workspace, palette, rows);
  return {part, AsConst(rows)};
}

void DecodeAtFullSize(Workspace& workspace, const ChunkKind& kind, ByteSpan bytes,
                      const RasterShape& shape, const Rect& crop, Rows rows) {
  if (!kind.mapped && !TraitsOf(shape.type).floating) {
    DecodeNumbers(workspace, kind, bytes, shape, crop, rows);
    return;
  }
  const ValueMap map = kind.mapped ? ReadValueMap(bytes, shape) : ValueMap::Identity(shape);
  RasterShape coded = shape;
  coded.type = map.coded_type;
  UndoValueMap(workspace.arena, map, DecodeNumbers(workspace, kind, bytes, coded, crop, {}), shape,
               rows);
}

}  // namespace

void DecodeDifferenceFromBase(Workspace& workspace, SingleSegment differences, SingleSegment base,
                              const RasterShape& shape, const Destination& destination) {
  DecodeAndReduce(workspace.arena, shape, destination, [&](const Rect& crop, Rows rows) {
    const RasterShape part{shape, crop.width, crop.height};
    const Rows base_rows = NewRows(workspace.arena, part);
    DecodeAtFullSize(workspace, base.kind, base.bytes, shape, crop, base_rows);
    DecodeAtFullSize(workspace, differences.kind, differences.bytes,
                     {DifferenceFormat(shape), shape.width, shape.height}, crop, rows);
    AddBase({part, AsConst(base_rows)}, rows);
  });
}

void DecodeLosslessChunk(Workspace& workspace, const ChunkKind& kind, const Segments& segments,
                         const RasterShape& shape, const Destination& destination) {
  if (kind.tool == Tool::kWavelet) {
    DecodeWaveletChunk(workspace, segments, shape, kind.decorrelated, destination);
    return;
  }
  DecodeAndReduce(workspace.arena, shape, destination, [&](const Rect& crop, Rows rows) {
    DecodeAtFullSize(workspace, kind, segments[0], shape, crop, rows);
  });
}

}  // namespace bellevue::core::modern
