#include "modern/lossy/floating_chunks.h"

#include "common/samples.h"
#include "modern/base/reduce.h"
#include "modern/lossless/chunk_decoder.h"
#include "modern/lossy/floating_curve.h"

namespace bellevue::core::modern {
namespace {

CodeTables TablesFor(const GroupFormat& format, uint8_t negative_channels) {
  CodeTables tables{format.type};
  for (size_t c = 0; c < format.channels; ++c) {
    const bool negative = (negative_channels >> c & 1) != 0;
    if (format.type == SampleType::kHalf) {
      tables.samples[c] = SamplesOfCodes<uint16_t>(negative);
    } else {
      tables.samples[c] = SamplesOfCodes<uint32_t>(negative);
    }
  }
  return tables;
}

template <class Sample>
void CopyUnlessZero(const Raster& from, Rows to) {
  for (size_t y = 0; y < from.height; ++y) {
    for (size_t at = 0; at < from.row_bytes(); at += sizeof(Sample)) {
      if (const auto sample = LoadSample<Sample>(from.rows.row(y) + at); sample != 0) {
        StoreSample(sample, to.row(y) + at);
      }
    }
  }
}

void RestoreExceptions(Workspace& workspace, ByteReader& reader, const RasterShape& shape,
                       const Rect& crop, Rows out) {
  const ChunkKind kind = ChunkKind::FromByte(reader.Byte());
  if (!kind.IsKnownTo(kFormatVersions.back()) || !kind.IsPossible() ||
      !kind.traits().takes_palette || kind.channels != shape.channels) {
    FailDamaged("a tile's exceptions are an impossible chunk");
  }
  const RasterShape part{shape, crop.width, crop.height};
  const Rows rows = NewRows(workspace.arena, part);
  DecodeLosslessChunk(workspace, kind, {{reader.rest()}}, shape, {0, crop, rows});
  (shape.type == SampleType::kHalf ? CopyUnlessZero<uint16_t>
                                   : CopyUnlessZero<uint32_t>)({part, AsConst(rows)}, out);
}

}  // namespace

void DecodeFloatingChunk(Workspace& workspace, const RasterShape& shape, ByteSpan exceptions,
                         const CodeDecoder& decode_codes, const Destination& destination) {
  DecodeAndReduce(workspace.arena, shape, destination, [&](const Rect& crop, Rows out) {
    ByteReader reader(exceptions, "a tile's exceptions");
    const CodeTables tables = TablesFor(shape, reader.Byte());
    decode_codes({0, crop, out}, &tables);
    if (!reader.rest().empty()) {
      RestoreExceptions(workspace, reader, shape, crop, out);
    }
  });
}

}  // namespace bellevue::core::modern
