#include "modern/lossless/zstandard.h"

#include <string>

namespace bellevue::core::modern {

Bytes EncodeZstandard(EncoderWorkspace& workspace, const Raster& raster, bool decorrelate,
                      Filter filter, int level, Matches matches) {
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  auto* filtered = arena.Take<uint8_t>(raster.size_bytes());
  ApplyFilter(arena, raster, decorrelate, filter, filtered);
  const size_t capacity = ZSTD_compressBound(raster.size_bytes());
  auto* out = arena.Take<uint8_t>(1 + capacity);
  out[0] = static_cast<uint8_t>(filter);
  constexpr int kLongMatch = 7;
  ZSTD_CCtx* context = workspace.compressor.get();
  ZSTD_CCtx_reset(context, ZSTD_reset_session_and_parameters);
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel,
                         matches == Matches::kLong && level < 9 ? 1 : level);
  ZSTD_CCtx_setParameter(context, ZSTD_c_minMatch, matches == Matches::kLong ? kLongMatch : 0);
  const size_t size = ZSTD_compress2(context, out + 1, capacity, filtered, raster.size_bytes());
  ThrowIfOutOfMemory(size);
  if (ZSTD_isError(size) != 0) {
    throw Failure(BELLEVUE_ERROR_INTERNAL,
                  std::string("Zstandard failed: ") + ZSTD_getErrorName(size));
  }
  return {out, out + 1 + size};
}

Raster DecodeZstandard(Workspace& workspace, ByteSpan bytes, const RasterShape& shape,
                       bool decorrelated, size_t rows) {
  ByteReader reader(bytes, "a tile's Zstandard data");
  const auto filter = static_cast<Filter>(reader.Byte());
  // Some builds of the library also read its obsolete formats, which the format does not allow.
  if (filter > Filter::kMedian || ByteReader(reader).Integer(4) != ZSTD_MAGICNUMBER) {
    FailDamaged("a tile's Zstandard data has a wrong header");
  }
  const ByteSpan frame = reader.rest();
  if (ZSTD_findFrameCompressedSize(frame.data(), frame.size()) != frame.size()) {
    FailDamaged("a tile's Zstandard data is not one whole frame");
  }
  // Decoding in one call needs no window, so the frame has no say in what is allocated.
  const Rows out = NewRows(workspace.arena, shape);
  const size_t size = ZSTD_decompressDCtx(workspace.decompressor.get(), out.first,
                                          shape.size_bytes(), frame.data(), frame.size());
  ThrowIfOutOfMemory(size);
  if (size != shape.size_bytes()) {
    FailDamaged(std::string("a tile's Zstandard data does not give its pixels: ") +
                (ZSTD_isError(size) != 0 ? ZSTD_getErrorName(size) : "it ends early"));
  }
  const RasterShape decoded{shape, shape.width, rows};
  UndoFilter(out.first, decoded, decorrelated, filter);
  return {decoded, AsConst(out)};
}

}  // namespace bellevue::core::modern
