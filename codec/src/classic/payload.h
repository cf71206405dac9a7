// From the picture to the payload and its index, and back.
#ifndef BELLEVUE_CLASSIC_PAYLOAD_H_
#define BELLEVUE_CLASSIC_PAYLOAD_H_

#include <cstdint>

#include "classic/picture.h"
#include "common/profile.h"

namespace bellevue::core::classic {

inline constexpr uint64_t kIndexBytes = 5;

// Returns the index.
Bytes WritePayload(const Job& job, Picture picture, const PayloadSink& sink);

class PayloadReader {
 public:
  // Refuses a payload whose size cannot be right, without reading it.
  PayloadReader(const Job& job, ByteSpan index, PayloadSource& payload);

  Picture Read();

 private:
  void Unpack(uint8_t* output);

  Job job_;
  PayloadSource& payload_;
  size_t picture_size_;
  bool zero_runs_ = false;
  uint32_t checksum_ = 0;
};

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_PAYLOAD_H_
