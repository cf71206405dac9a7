#include "classic/payload.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "classic/deflate.h"
#include "classic/packing.h"
#include "common/checksum.h"
#include "common/failure.h"

namespace bellevue::core::classic {
namespace {

constexpr size_t kReadSize = size_t{1} << 18;

// A picture beyond both of these is allocated only once the payload has been seen to fill it.
constexpr size_t kTrustedSize = size_t{16} << 20;
constexpr size_t kTrustedRatio = 32;

// Viewers need whole pixels, and without deflate nothing gains from planes.
bool IsInterleaved(const Job& job) {
  return job.image.channels() > 1 && (job.settings.interleaved != 0 || job.settings.deflate == 0);
}

}  // namespace

Bytes WritePayload(const Job& job, Picture picture, const PayloadSink& sink) {
  RawBuffer bytes = picture.Release();
  if (IsInterleaved(job)) {
    bytes = Interleave(bytes.span(), job.image.channels());
  }
  if (job.settings.amplitude_separation != 0) {
    bytes = SeparateAmplitudes(bytes.span());
  }
  std::optional<size_t> shortened_size;
  if (job.settings.zero_runs != 0) {
    RawBuffer shortened(bytes.size());
    shortened_size = ShortenRuns(bytes.span(), shortened.data());
    if (shortened_size) {
      bytes = std::move(shortened);
    }
  }
  const size_t size = shortened_size.value_or(bytes.size());

  uint32_t checksum = 0;
  const auto write = [&](ByteSpan piece) {
    checksum = Checksum(piece, checksum);
    sink(piece);
  };
  if (job.settings.deflate != 0) {
    Deflate(bytes.span().first(size), job.settings.deflate, write);
  } else {
    std::fill(bytes.data() + size, bytes.data() + bytes.size(), 0);
    write(bytes.span());
  }
  Bytes index;
  AppendInteger(index, shortened_size ? 1 : 0, 1);
  AppendInteger(index, checksum, 4);
  return index;
}

PayloadReader::PayloadReader(const Job& job, ByteSpan index, PayloadSource& payload)
    : job_(job),
      payload_(payload),
      picture_size_(size_t{job.image.width} * job.image.height * job.image.channels()) {
  if (index.size() != kIndexBytes || index[0] > job.settings.zero_runs) {
    FailDamaged("the index is malformed");
  }
  ByteReader reader(index, "the index");
  zero_runs_ = reader.Byte() != 0;
  checksum_ = static_cast<uint32_t>(reader.Integer(4));
  const uint64_t max_ratio = kMaxDeflateRatio * (zero_runs_ ? kMaxRunLength / 2 + 1 : 1);
  if (job.settings.deflate == 0 ? payload.size() != picture_size_
                                : payload.size() < picture_size_ / max_ratio) {
    FailDamaged("the size of the payload does not fit that of the image");
  }
}

Picture PayloadReader::Read() {
  if (picture_size_ > kTrustedSize && picture_size_ / kTrustedRatio > payload_.size()) {
    Unpack(nullptr);
  }
  RawBuffer bytes(picture_size_);
  Unpack(bytes.data());
  if (job_.settings.amplitude_separation != 0) {
    bytes = JoinAmplitudes(bytes.span());
  }
  if (IsInterleaved(job_)) {
    bytes = Deinterleave(bytes.span(), job_.image.channels());
  }
  return {job_.image, std::move(bytes)};
}

void PayloadReader::Unpack(uint8_t* output) {
  Bytes storage;
  uint64_t offset = 0;
  uint32_t checksum = 0;
  const auto next_piece = [&] {
    const ByteSpan piece =
        payload_.Read(offset, std::min<uint64_t>(kReadSize, payload_.size() - offset), storage);
    offset += piece.size();
    checksum = Checksum(piece, checksum);
    if (offset == payload_.size() && checksum != checksum_) {
      FailDamaged("the payload does not match its checksum");
    }
    return piece;
  };

  Collector collector(zero_runs_, output, picture_size_);
  if (job_.settings.deflate == 0) {
    while (offset < payload_.size()) {
      collector.Add(next_piece());
    }
  } else {
    Inflate(next_piece, [&collector](ByteSpan piece) {
      if (!collector.Add(piece).empty()) {
        FailDamaged("the payload holds more than the image");
      }
    });
  }
  if (!collector.complete()) {
    FailDamaged("the payload holds less than the image");
  }
}

}  // namespace bellevue::core::classic
