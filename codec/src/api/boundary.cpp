#include "api/boundary.h"

#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <exception>
#include <new>
#include <string_view>

namespace bellevue::core::api {
namespace {

// Anything larger is an uninitialized field, not a later release.
constexpr size_t kMaxStructSize = 4096;

bool IsUtf8Continuation(char byte) { return (static_cast<uint8_t>(byte) & 0xC0) == 0x80; }

bellevue_status Report(bellevue_error* error, bellevue_status status, std::string_view message) {
  if (error != nullptr) {
    size_t length = std::min(message.size(), sizeof(error->message) - 1);
    while (length > 0 && length < message.size() && IsUtf8Continuation(message[length])) {
      --length;
    }
    error->status = status;
    std::copy_n(message.data(), length, error->message);
    error->message[length] = 0;
  }
  return status;
}

}  // namespace

bellevue_status ReportSuccess(bellevue_error* error) noexcept {
  return Report(error, BELLEVUE_OK, "");
}

bellevue_status ReportException(bellevue_error* error) noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    return Report(error, failure.status(), failure.what());
  } catch (const Error& failure) {
    return Report(error, failure.status(), failure.what());
  } catch (const std::bad_alloc&) {
    return Report(error, BELLEVUE_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& exception) {
    return Report(error, BELLEVUE_ERROR_INTERNAL, exception.what());
  } catch (...) {
    return Report(error, BELLEVUE_ERROR_INTERNAL, "a callback threw an exception");
  }
}

size_t StructSize(const void* theirs, const char* name) {
  size_t size = 0;
  std::memcpy(&size, theirs, sizeof(size));
  if (size < sizeof(size) || size > kMaxStructSize || size % sizeof(int32_t) != 0) {
    FailArgument(std::string(name) + ".struct_size is " + std::to_string(size) +
                 "; set it to the size of the struct");
  }
  return size;
}

void ImportBytes(const void* theirs, void* ours, size_t our_size, const char* name) {
  const size_t size = StructSize(theirs, name);
  const size_t common = std::min(size, our_size);
  const auto* bytes = static_cast<const uint8_t*>(theirs);
  if (std::any_of(bytes + common, bytes + size, [](uint8_t byte) { return byte != 0; })) {
    throw Failure(BELLEVUE_ERROR_UNSUPPORTED,
                  std::string(name) + " sets a field that this release of Bellevue lacks");
  }
  std::memcpy(ours, theirs, common);
}

void ExportBytes(const void* ours, size_t our_size, void* theirs, size_t their_size) noexcept {
  if (theirs == nullptr || their_size < sizeof(their_size)) {
    return;
  }
  std::memset(theirs, 0, their_size);
  std::memcpy(theirs, ours, std::min(our_size, their_size));
  std::memcpy(theirs, &their_size, sizeof(their_size));
}

}  // namespace bellevue::core::api
