#include "common/pages.h"

#include <algorithm>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace bellevue::core {

constexpr size_t kHugePage = size_t{1} << 21;

std::vector<std::span<uint8_t>> HugePageShares(std::span<uint8_t> bytes) {
  std::vector<std::span<uint8_t>> shares;
  while (!bytes.empty()) {
    const size_t to_boundary = kHugePage - reinterpret_cast<uintptr_t>(bytes.data()) % kHugePage;
    shares.push_back(bytes.first(std::min(to_boundary, bytes.size())));
    bytes = bytes.subspan(shares.back().size());
  }
  return shares;
}

#ifdef MADV_POPULATE_WRITE

namespace {

uint8_t* PageOf(uint8_t* byte) {
  return byte - reinterpret_cast<uintptr_t>(byte) % static_cast<uintptr_t>(getpagesize());
}

}  // namespace

bool AreUntouched(std::span<uint8_t> bytes) {
  constexpr size_t kWorthAsking = size_t{1} << 20;
  unsigned char resident = 1;
  return bytes.size() >= kWorthAsking &&
         mincore(PageOf(&bytes[bytes.size() / 2]), 1, &resident) == 0 && (resident & 1) == 0;
}

void PreferHugePages(std::span<uint8_t> bytes) {
  if (bytes.size() >= 4 * kHugePage && AreUntouched(bytes)) {
    bytes = bytes.subspan(-reinterpret_cast<uintptr_t>(bytes.data()) % kHugePage);
    madvise(bytes.data(), bytes.size() / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
}

void Populate(std::span<uint8_t> bytes) {
  uint8_t* first = PageOf(bytes.data());
  madvise(first, static_cast<size_t>(bytes.data() - first) + bytes.size(), MADV_POPULATE_WRITE);
}

#else

bool AreUntouched(std::span<uint8_t> /*bytes*/) { return false; }
void PreferHugePages(std::span<uint8_t> /*bytes*/) {}
void Populate(std::span<uint8_t> /*bytes*/) {}

#endif

}  // namespace bellevue::core
