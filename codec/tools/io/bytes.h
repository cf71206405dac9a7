// Bytes that belong to someone else, and a place to send them.
#ifndef BELLEVUE_TOOLS_IO_BYTES_H_
#define BELLEVUE_TOOLS_IO_BYTES_H_

#include <cstdint>
#include <functional>
#include <span>

namespace bellevue::tools {

using Bytes = std::span<const uint8_t>;
using ByteSink = std::function<void(Bytes)>;

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_BYTES_H_
