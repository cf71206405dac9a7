#include "classic/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "common/buffer.h"
#include "common/failure.h"

namespace bellevue::core::classic {
namespace {

constexpr uInt kPieceSize = 1 << 16;
constexpr size_t kMaxInputSize = 1 << 30;  // zlib counts in 32 bits.
constexpr int kRawWindowBits = -MAX_WBITS;
constexpr int kMemoryLevel = 8;

using StreamCloser = std::unique_ptr<z_stream, int (*)(z_stream*)>;

z_stream NewStream() {
  z_stream stream{};
  stream.zalloc = [](void* /*user*/, uInt count, uInt size) {
    return AllocateOrNull(size_t{count} * size);
  };
  stream.zfree = [](void* /*user*/, void* memory) { Release(memory); };
  return stream;
}

void CheckStarted(int status) {
  if (status == Z_MEM_ERROR) {
    throw std::bad_alloc();
  }
  if (status != Z_OK) {
    throw Failure(BELLEVUE_ERROR_INTERNAL, "zlib cannot start");
  }
}

void Feed(z_stream& stream, ByteSpan piece) {
  stream.next_in = piece.data();
  stream.avail_in = static_cast<uInt>(piece.size());
}

// Runs deflate or inflate until `output` is full or the input is used up.
int Pump(z_stream& stream, int (*code)(z_stream*, int), int flush, const RawBuffer& output,
         const PieceSink& sink) {
  stream.next_out = output.data();
  stream.avail_out = kPieceSize;
  const int status = code(&stream, flush);
  if (status == Z_MEM_ERROR) {
    throw std::bad_alloc();
  }
  sink(output.span().first(kPieceSize - stream.avail_out));
  return status;
}

}  // namespace

void Deflate(ByteSpan bytes, int level, const PieceSink& sink) {
  z_stream stream = NewStream();
  CheckStarted(
      deflateInit2(&stream, level, Z_DEFLATED, kRawWindowBits, kMemoryLevel, Z_DEFAULT_STRATEGY));
  const StreamCloser closer(&stream, deflateEnd);
  const RawBuffer output(kPieceSize);
  for (int status = Z_OK; status != Z_STREAM_END;) {
    if (stream.avail_in == 0) {
      Feed(stream, bytes.first(std::min(bytes.size(), kMaxInputSize)));
      bytes = bytes.subspan(stream.avail_in);
    }
    status = Pump(stream, deflate, bytes.empty() ? Z_FINISH : Z_NO_FLUSH, output, sink);
    if (status < Z_OK) {
      throw Failure(BELLEVUE_ERROR_INTERNAL, "zlib cannot compress");
    }
  }
}

void Inflate(const PieceSource& source, const PieceSink& sink) {
  z_stream stream = NewStream();
  CheckStarted(inflateInit2(&stream, kRawWindowBits));
  const StreamCloser closer(&stream, inflateEnd);
  const RawBuffer output(kPieceSize);
  for (int status = Z_OK; status != Z_STREAM_END;) {
    if (stream.avail_in == 0) {
      Feed(stream, source());
    }
    status = Pump(stream, inflate, Z_NO_FLUSH, output, sink);
    if (status < Z_OK) {
      FailDamaged(status == Z_BUF_ERROR ? "the deflate stream ends early"
                                        : "the deflate stream is invalid");
    }
  }
  if (stream.avail_in != 0 || !source().empty()) {
    FailDamaged("there are bytes after the deflate stream");
  }
}

}  // namespace bellevue::core::classic
