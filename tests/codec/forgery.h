// A file taken apart, so that a test can change it and put it together with valid checksums.
#ifndef BELLEVUE_TESTS_CODEC_FORGERY_H_
#define BELLEVUE_TESTS_CODEC_FORGERY_H_

#include <cstddef>
#include <cstdint>

#include "support/images.h"

namespace bellevue::test {

enum HeaderOffset : uint8_t {
  kImageTypeAt = 2,
  kVersionAt = 27,
  kProfileAt,
  kSampleTypeAt,
  kChannelsAt,
  kFlagsAt,
  kSettingsAt,
};

struct Forgery {
  explicit Forgery(const Bytes& file);

  void SetSize(uint16_t width, uint16_t height);
  void AddBlock(uint8_t type, const Bytes& content);
  // Replaces the payload and the whole directory of a classic file.
  void SetClassicPayload(const Bytes& bytes, bool zero_runs);

  [[nodiscard]] Bytes Seal() const;

  Bytes header;  // Without its checksum.
  Bytes payload;
  Bytes directory;
};

// A raw deflate stream of `count` copies of `bytes`.
Bytes Deflated(const Bytes& bytes, size_t count = 1);

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_CODEC_FORGERY_H_
