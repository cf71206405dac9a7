#include "classic/packing.h"

#include <algorithm>

#include "common/failure.h"

namespace bellevue::core::classic {
namespace {

// The bias puts the contrasts from -8 to 7 under one high nibble, and makes both nibbles of 0 an 8.
constexpr int kBias = 8;
constexpr uint8_t kRunByte = 0x88;

// Reads `rows` rows of `columns` bytes and writes them column by column.
RawBuffer Transpose(const uint8_t* from, size_t rows, size_t columns) {
  RawBuffer result(rows * columns);
  uint8_t* to = result.data();
  // The short side is the channels: one pass over the long side for each is the fast order.
  const bool few_rows = rows < columns;
  const size_t passes = few_rows ? rows : columns;
  const size_t length = few_rows ? columns : rows;
  const size_t from_step = few_rows ? 1 : columns;
  const size_t to_step = few_rows ? rows : 1;
  for (size_t pass = 0; pass < passes; ++pass) {
    const uint8_t* source = from + (few_rows ? pass * columns : pass);
    uint8_t* target = to + (few_rows ? pass : pass * rows);
    for (size_t i = 0; i < length; ++i) {
      target[i * to_step] = source[i * from_step];
    }
  }
  return result;
}

int HighNibble(uint8_t byte) { return ((byte + kBias) >> 4) & 15; }
int LowNibble(uint8_t byte) { return (byte + kBias) & 15; }
uint8_t Pack(int first, int second) {
  return static_cast<uint8_t>((first & 15) << 4 | (second & 15));
}
uint8_t Unbias(int high, int low) { return static_cast<uint8_t>(Pack(high, low) - kBias); }

}  // namespace

RawBuffer Interleave(ByteSpan planes, uint32_t channels) {
  return Transpose(planes.data(), channels, planes.size() / channels);
}

RawBuffer Deinterleave(ByteSpan pixels, uint32_t channels) {
  return Transpose(pixels.data(), pixels.size() / channels, channels);
}

// Of an odd number of bytes, the middle one holds the last high nibble and the first low one.
RawBuffer SeparateAmplitudes(ByteSpan bytes) {
  RawBuffer result(bytes.size());
  const size_t pairs = bytes.size() / 2;
  const size_t odd = bytes.size() % 2;
  uint8_t* high = result.data();
  uint8_t* low = high + pairs + odd;
  for (size_t i = 0; i < pairs; ++i) {
    high[i] = Pack(HighNibble(bytes[2 * i]), HighNibble(bytes[2 * i + 1]));
    low[i] = Pack(LowNibble(bytes[2 * i + odd]), LowNibble(bytes[2 * i + odd + 1]));
  }
  if (odd != 0) {
    high[pairs] = Pack(HighNibble(bytes.back()), LowNibble(bytes.front()));
  }
  return result;
}

RawBuffer JoinAmplitudes(ByteSpan separated) {
  RawBuffer result(separated.size());
  const size_t pairs = separated.size() / 2;
  const uint8_t* high = separated.data();
  const uint8_t* low = high + pairs;
  uint8_t* bytes = result.data();
  if (separated.size() % 2 == 0) {
    for (size_t i = 0; i < pairs; ++i) {
      bytes[2 * i] = Unbias(high[i] >> 4, low[i] >> 4);
      bytes[2 * i + 1] = Unbias(high[i], low[i]);
    }
    return result;
  }
  for (size_t i = 0; i < pairs; ++i) {
    bytes[2 * i] = Unbias(high[i] >> 4, low[i]);
    bytes[2 * i + 1] = Unbias(high[i], low[i + 1] >> 4);
  }
  bytes[2 * pairs] = Unbias(high[pairs] >> 4, low[pairs]);
  return result;
}

std::optional<size_t> ShortenRuns(ByteSpan bytes, uint8_t* coded) {
  size_t size = 0;
  for (size_t i = 0; i < bytes.size();) {
    const bool is_run = bytes[i] == kRunByte;
    if (size + (is_run ? 2 : 1) > bytes.size()) {
      return std::nullopt;
    }
    const size_t start = i;
    coded[size++] = bytes[i++];
    if (is_run) {
      const size_t limit = std::min(bytes.size(), start + kMaxRunLength);
      while (i < limit && bytes[i] == kRunByte) {
        ++i;
      }
      coded[size++] = static_cast<uint8_t>(i - start);
    }
  }
  return size;
}

ByteSpan Collector::Add(ByteSpan piece) {
  if (!zero_runs_) {
    const size_t count = std::min(piece.size(), size_ - filled_);
    if (output_ != nullptr) {
      std::copy_n(piece.begin(), count, output_ + filled_);
    }
    filled_ += count;
    return piece.subspan(count);
  }
  size_t used = 0;
  while (used < piece.size() && !complete()) {
    const uint8_t byte = piece[used++];
    if (awaits_length_) {
      AddRun(byte);
      awaits_length_ = false;
    } else if (byte == kRunByte) {
      awaits_length_ = true;
    } else {
      if (output_ != nullptr) {
        output_[filled_] = byte;
      }
      ++filled_;
    }
  }
  return piece.subspan(used);
}

void Collector::AddRun(size_t length) {
  if (length == 0 || length > size_ - filled_) {
    FailDamaged("a run is empty or longer than the image");
  }
  if (output_ != nullptr) {
    std::fill_n(output_ + filled_, length, kRunByte);
  }
  filled_ += length;
}

}  // namespace bellevue::core::classic
