// The lossless rearrangements between the picture and deflate, each beside its inverse.
#ifndef BELLEVUE_CLASSIC_PACKING_H_
#define BELLEVUE_CLASSIC_PACKING_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/buffer.h"
#include "common/bytes.h"

namespace bellevue::core::classic {

RawBuffer Interleave(ByteSpan planes, uint32_t channels);
RawBuffer Deinterleave(ByteSpan pixels, uint32_t channels);

// All high nibbles, then all low nibbles, in as many bytes as before.
RawBuffer SeparateAmplitudes(ByteSpan bytes);
RawBuffer JoinAmplitudes(ByteSpan separated);

inline constexpr size_t kMaxRunLength = 255;

// Writes the runs into `coded`, which is as long as `bytes`, and returns their size if they fit.
std::optional<size_t> ShortenRuns(ByteSpan bytes, uint8_t* coded);

// Collects a known number of bytes from pieces, expanding runs on the way if there are any.
class Collector {
 public:
  // With a null `output`, it only checks the size.
  Collector(bool zero_runs, uint8_t* output, size_t size)
      : zero_runs_(zero_runs), output_(output), size_(size) {}

  // Returns the part of `piece` that is left once the output is complete.
  ByteSpan Add(ByteSpan piece);
  [[nodiscard]] bool complete() const { return filled_ == size_; }

 private:
  void AddRun(size_t length);

  bool zero_runs_;
  bool awaits_length_ = false;
  uint8_t* output_;
  size_t size_;
  size_t filled_ = 0;
};

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_PACKING_H_
