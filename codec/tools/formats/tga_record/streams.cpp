#include "formats/tga_record/streams.h"

#include <zlib.h>

#include <algorithm>
#include <limits>
#include <new>
#include <string_view>
#include <utility>

#include "io/failure.h"
#include "io/text.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

constexpr size_t kStreamPieceBytes = size_t{32} << 10;
constexpr int kRawDeflate = -MAX_WBITS;
constexpr int kMemoryLevel = 8;
constexpr uint8_t kMoreDigits = 0x80;
// The footer that most TGAs end with would be a third of a record.
constexpr std::string_view kDictionary("\0\0\0\0\0\0\0\0TRUEVISION-XFILE.\0", 26);

// `start` and `prime` are given a new stream, and `end` is called when the last owner goes.
template <class Start>
std::shared_ptr<z_stream> OpenZlib(Start start, int (*prime)(z_stream*, const Bytef*, uInt),
                                   int (*end)(z_stream*)) {
  std::shared_ptr<z_stream> stream(new z_stream{}, [end](z_stream* done) {
    end(done);
    delete done;
  });
  if (start(stream.get()) != Z_OK ||
      prime(stream.get(), AsBytes(kDictionary).data(), kDictionary.size()) != Z_OK) {
    throw std::bad_alloc();
  }
  return stream;
}

}  // namespace

void FailRecord(const std::string& cause) {
  throw Failure("its record of the original TGA is damaged: " + cause);
}

void StreamWriter::Write(Bytes bytes) {
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  if (pending_.size() >= kStreamPieceBytes) {
    Deflate(/*last=*/false);
  }
}

void StreamWriter::WriteNumber(uint64_t number) {
  for (; number >= kMoreDigits; number >>= 7) {
    pending_.push_back(static_cast<uint8_t>(number | kMoreDigits));
  }
  const auto last = static_cast<uint8_t>(number);
  Write({&last, 1});
}

std::vector<uint8_t> StreamWriter::Finish() {
  if (zlib_ || !pending_.empty()) {
    Deflate(/*last=*/true);
  }
  return std::move(deflated_);
}

void StreamWriter::Deflate(bool last) {
  if (!zlib_) {
    const auto start = [](z_stream* stream) {
      return deflateInit2(stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kRawDeflate, kMemoryLevel,
                          Z_DEFAULT_STRATEGY);
    };
    zlib_ = OpenZlib(start, deflateSetDictionary, deflateEnd);
  }
  zlib_->next_in = pending_.data();
  zlib_->avail_in = static_cast<uInt>(pending_.size());
  std::vector<uint8_t> piece(kStreamPieceBytes);
  do {
    zlib_->next_out = piece.data();
    zlib_->avail_out = kStreamPieceBytes;
    deflate(zlib_.get(), last ? Z_FINISH : Z_NO_FLUSH);
    const size_t size = kStreamPieceBytes - zlib_->avail_out;
    if (size > room_) {
      throw RecordTooLarge();
    }
    room_ -= size;
    deflated_.insert(deflated_.end(), piece.data(), piece.data() + size);
  } while (zlib_->avail_out == 0);
  pending_.clear();
}

void StreamReader::Inflate() {
  CheckForStop();
  if (!zlib_) {
    zlib_ = OpenZlib([](z_stream* stream) { return inflateInit2(stream, kRawDeflate); },
                     inflateSetDictionary, inflateEnd);
    piece_.resize(kStreamPieceBytes);
  }
  const size_t offered = std::min(deflated_.size(), kStreamPieceBytes);
  zlib_->next_in = deflated_.data();
  zlib_->avail_in = static_cast<uInt>(offered);
  zlib_->next_out = piece_.data();
  zlib_->avail_out = kStreamPieceBytes;
  const int status = inflate(zlib_.get(), Z_NO_FLUSH);
  deflated_ = deflated_.subspan(offered - zlib_->avail_in);
  unread_ = Bytes(piece_).first(kStreamPieceBytes - zlib_->avail_out);
  ended_ = status == Z_STREAM_END;
  if (ended_ ? !deflated_.empty() : status != Z_OK) {
    FailRecord("a stream does not inflate");
  }
}

bool StreamReader::AtEnd() {
  while (unread_.empty() && !ended_) {
    Inflate();
  }
  return unread_.empty();
}

Bytes StreamReader::ReadSome(size_t size) {
  size = AtEnd() ? 0 : std::min(size, unread_.size());
  return std::exchange(unread_, unread_.subspan(size)).first(size);
}

std::vector<uint8_t> StreamReader::Read(size_t size) {
  std::vector<uint8_t> bytes;
  while (bytes.size() < size) {
    const Bytes some = ReadSome(size - bytes.size());
    if (some.empty()) {
      FailRecord("a stream ends early");
    }
    bytes.insert(bytes.end(), some.begin(), some.end());
  }
  return bytes;
}

uint64_t StreamReader::ReadNumber() {
  constexpr int kMaxBits = 35;
  uint64_t number = 0;
  for (int shift = 0; shift < kMaxBits && !AtEnd(); shift += 7) {
    const uint8_t digit = ReadSome(1).front();
    number |= uint64_t{digit & (kMoreDigits - 1U)} << shift;
    if (digit < kMoreDigits) {
      return number;
    }
  }
  FailRecord("a number does not end");
}

void ExceptionWriter::Put(uint32_t value) {
  stream_.WriteNumber(std::exchange(gap_, 0));
  stream_.WriteNumber(value);
}

void ExceptionReader::Advance() {
  value_.reset();
  if (!stream_.AtEnd()) {
    gap_ = stream_.ReadNumber();
    const uint64_t value = stream_.ReadNumber();
    if (value > std::numeric_limits<uint16_t>::max()) {
      FailRecord("a value is out of range");
    }
    value_ = static_cast<uint32_t>(value);
  }
}

}  // namespace bellevue::tools
