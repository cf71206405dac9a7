#include "codec/forgery.h"

#define ZLIB_CONST
#include <zlib.h>

#include "common/bytes.h"

namespace bellevue::test {
namespace {

void Append(Bytes& out, core::ByteSpan bytes) { out.insert(out.end(), bytes.begin(), bytes.end()); }

void AppendInteger(Bytes& out, uint64_t value, int byte_count) {
  for (int i = 0; i < byte_count; ++i) {
    out.push_back(static_cast<uint8_t>(value >> (8 * i)));
  }
}

constexpr ptrdiff_t kTrailerSize = 10;

// zlib's, so that the codec's own checksum is not its own judge.
uint32_t Crc(const Bytes& bytes) { return crc32_z(0, bytes.data(), bytes.size()); }

}  // namespace

Forgery::Forgery(const Bytes& file) {
  const auto payload_start = file.begin() + 18 + file[0];
  const auto trailer = file.end() - kTrailerSize;
  const auto directory_start =
      trailer - static_cast<ptrdiff_t>(core::ByteReader({trailer, file.end()}, "").Integer(4));
  header.assign(file.begin(), payload_start - 4);
  payload.assign(payload_start, directory_start);
  directory.assign(directory_start, trailer);
}

void Forgery::SetSize(uint16_t width, uint16_t height) {
  header[12] = width & 0xFF;
  header[13] = width >> 8;
  header[14] = height & 0xFF;
  header[15] = height >> 8;
}

void Forgery::AddBlock(uint8_t type, const Bytes& content) {
  core::Bytes head = {type};
  core::AppendVarint(head, content.size());
  Append(directory, head);
  Append(directory, content);
}

void Forgery::SetClassicPayload(const Bytes& bytes, bool zero_runs) {
  payload = bytes;
  Bytes index;
  AppendInteger(index, zero_runs ? 1 : 0, 1);
  AppendInteger(index, Crc(payload), 4);
  directory.clear();
  AddBlock(0x81, index);
}

Bytes Forgery::Seal() const {
  Bytes file = header;
  file.at(0) = header.size() + 4 - 18;
  AppendInteger(file, Crc(file), 4);
  Append(file, payload);
  Bytes end = directory;
  AppendInteger(end, directory.size(), 4);
  AppendInteger(end, Crc(end), 4);
  AppendInteger(end, 0x56BE, 2);
  Append(file, end);
  return file;
}

Bytes Deflated(const Bytes& bytes, size_t count) {
  // After a full flush the blocks stand alone, so they can be repeated without compressing again.
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  Bytes blocks(deflateBound(&stream, bytes.size()) + 16);
  stream.next_in = bytes.data();
  stream.avail_in = bytes.size();
  stream.next_out = blocks.data();
  stream.avail_out = blocks.size();
  deflate(&stream, Z_FULL_FLUSH);
  blocks.resize(stream.total_out);
  deflateEnd(&stream);
  Bytes result;
  for (size_t i = 0; i < count; ++i) {
    Append(result, blocks);
  }
  AppendInteger(result, 3, 2);  // An empty final block.
  return result;
}

}  // namespace bellevue::test
