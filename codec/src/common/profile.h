// What the container asks of a profile. Arguments arrive checked; errors are thrown as Failure.
#ifndef BELLEVUE_COMMON_PROFILE_H_
#define BELLEVUE_COMMON_PROFILE_H_

#include <bellevue/bellevue.h>

#include <cstddef>
#include <cstdint>
#include <functional>

#include "common/bytes.h"
#include "common/format_versions.h"
#include "common/pixel_format.h"
#include "common/rows.h"
#include "common/thread_pool.h"

namespace bellevue::core {

// Told, on the calling thread, of what could not be decoded.
using DamageSink = std::function<void(const bellevue_damage&)>;

struct Job {
  ImageSpec image;
  bellevue_settings settings;
  uint32_t format_version;
  int32_t simd;  // A BELLEVUE_SIMD_ value.
  ThreadPool* pool;
  DamageSink salvage;  // Without one, damage is an error.

  [[nodiscard]] const FormatVersion& version() const { return VersionOf(format_version); }
};

// Appends to the payload.
using PayloadSink = std::function<void(ByteSpan)>;

class PayloadSource {
 public:
  virtual ~PayloadSource() = default;
  [[nodiscard]] virtual uint64_t size() const = 0;
  // Payload bytes, in place if the file is in memory and otherwise read into `storage`. A range
  // outside the payload is damage. Only the calling thread may read.
  virtual ByteSpan Read(uint64_t offset, size_t count, Bytes& storage) = 0;
};

// The API cuts the caller's rows into batches, copying only those that arrive in pieces, and
// reports progress between batches.
class ProfileEncoder {
 public:
  virtual ~ProfileEncoder() = default;
  [[nodiscard]] virtual uint32_t batch_rows() const = 0;
  // Takes the next batch_rows() rows, or what is left of the image. They are gone afterwards.
  virtual void EncodeBatch(ConstRows rows, uint32_t row_count) = 0;
  // Writes the rest of the payload and returns the content of the index block.
  virtual Bytes Finish() = 0;
};

// The API cuts a read at the multiples of batch_rows(), counted from the top of the reduced image.
// It decodes whole batches in place and keeps the last one that was read in part.
class ProfileDecoder {
 public:
  virtual ~ProfileDecoder() = default;
  [[nodiscard]] virtual uint32_t batch_rows(uint32_t scale) const = 0;
  // Decodes a rectangle that lies within one batch. `area` has no 0 left to resolve.
  virtual void DecodeBatch(const bellevue_view& area, Rows rows) = 0;
  // False if it can only give all channels as they are stored.
  virtual bool Select(const Selection& /*selection*/) { return false; }
  // Checks, and decodes, what a read of all channels at full size does not.
  virtual void Verify() {}
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_PROFILE_H_
