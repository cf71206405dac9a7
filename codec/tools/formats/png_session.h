// A libpng reader or writer whose errors are exceptions.
#ifndef BELLEVUE_TOOLS_FORMATS_PNG_SESSION_H_
#define BELLEVUE_TOOLS_FORMATS_PNG_SESSION_H_

#include <png.h>

#include <csetjmp>
#include <exception>
#include <functional>
#include <new>
#include <string>
#include <utility>

#include "io/failure.h"

namespace bellevue::tools {

class PngSession {
 public:
  enum class Direction : uint8_t { kRead, kWrite };
  // Fills or stores the next bytes of the file, or throws.
  using Transfer = std::function<void(uint8_t* data, size_t size)>;

  PngSession(Direction direction, Transfer transfer)
      : reading_(direction == Direction::kRead),
        transfer_(std::move(transfer)),
        png_((reading_ ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, this, OnError, OnWarning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) {
      Destroy();
      throw std::bad_alloc();
    }
    if (reading_) {
      png_set_read_fn(png_, this, OnTransfer);
    } else {
      png_set_write_fn(png_, this, OnTransfer, [](png_structp) {});
    }
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() { Destroy(); }

  // libpng leaves `calls(png, info)` by longjmp, so it must not own anything with a destructor.
  template <class Calls>
  void Run(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      std::rethrow_exception(failure_);
    }
    calls(png_, info_);
  }

 private:
  static void OnError(png_structp png, const char* message) {
    auto* self = static_cast<PngSession*>(png_get_error_ptr(png));
    if (!self->failure_) {
      self->failure_ = std::make_exception_ptr(Failure(
          std::string(self->reading_ ? "the PNG is damaged: " : "cannot write PNG: ") + message));
    }
    png_longjmp(png, 1);
  }
  static void OnWarning(png_structp /*png*/, const char* /*message*/) {}
  static void OnTransfer(png_structp png, uint8_t* data, size_t size) {
    auto* self = static_cast<PngSession*>(png_get_io_ptr(png));
    try {
      self->transfer_(data, size);
      return;
    } catch (...) {
      self->failure_ = std::current_exception();
    }
    png_error(png, "input or output failed");
  }

  void Destroy() {
    if (reading_) {
      png_destroy_read_struct(&png_, &info_, nullptr);
    } else {
      png_destroy_write_struct(&png_, &info_);
    }
  }

  bool reading_;
  Transfer transfer_;
  std::exception_ptr failure_;
  png_structp png_;
  png_infop info_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_PNG_SESSION_H_
