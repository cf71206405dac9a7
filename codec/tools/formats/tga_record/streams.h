// The deflated streams of a record. Neither side holds one inflated.
#ifndef BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STREAMS_H_
#define BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STREAMS_H_

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/bytes.h"

struct z_stream_s;

namespace bellevue::tools {

class RecordTooLarge : public std::exception {};
[[noreturn]] void FailRecord(const std::string& cause);

class StreamWriter {
 public:
  // Takes what it holds from `room`, and throws RecordTooLarge when that is used up.
  explicit StreamWriter(uint64_t& room) : room_(room) {}

  void Write(Bytes bytes);
  void WriteNumber(uint64_t number);
  // Empty if nothing was written.
  std::vector<uint8_t> Finish();

 private:
  void Deflate(bool last);

  uint64_t& room_;
  std::shared_ptr<z_stream_s> zlib_;
  std::vector<uint8_t> pending_;
  std::vector<uint8_t> deflated_;
};

class StreamReader {
 public:
  explicit StreamReader(Bytes deflated) : deflated_(deflated), ended_(deflated.empty()) {}

  bool AtEnd();
  // Up to `size` bytes, and none only at the end. Valid until the next call.
  Bytes ReadSome(size_t size);
  std::vector<uint8_t> Read(size_t size);
  uint64_t ReadNumber();

 private:
  void Inflate();

  std::shared_ptr<z_stream_s> zlib_;
  Bytes deflated_;
  bool ended_;
  std::vector<uint8_t> piece_;
  Bytes unread_;
};

// Goes through a sequence that both sides can mostly predict, and stores the exceptions.
class ExceptionWriter {
 public:
  explicit ExceptionWriter(uint64_t& room) : stream_(room) {}

  void Pass() { ++gap_; }
  void Put(uint32_t value);
  std::vector<uint8_t> Finish() { return stream_.Finish(); }

 private:
  StreamWriter stream_;
  uint64_t gap_ = 0;
};

class ExceptionReader {
 public:
  explicit ExceptionReader(Bytes deflated) : stream_(deflated) { Advance(); }

  // The next item if it is an exception.
  std::optional<uint32_t> Next() {
    if (!value_ || gap_-- != 0) {
      return std::nullopt;
    }
    const std::optional<uint32_t> value = value_;
    Advance();
    return value;
  }
  [[nodiscard]] bool used_up() const { return !value_; }

 private:
  void Advance();

  StreamReader stream_;
  uint64_t gap_ = 0;
  std::optional<uint32_t> value_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_TGA_RECORD_STREAMS_H_
