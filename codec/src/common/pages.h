// Fresh memory costs a fault for each page, which for a large image takes as long as decoding it.
#ifndef BELLEVUE_COMMON_PAGES_H_
#define BELLEVUE_COMMON_PAGES_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace bellevue::core {

// Cuts the bytes where huge pages would meet.
std::vector<std::span<uint8_t>> HugePageShares(std::span<uint8_t> bytes);

// Whether the bytes are many, and seem never to have been touched. False where that is unknown.
bool AreUntouched(std::span<uint8_t> bytes);

// Both are hints, and change no byte. The first asks for huge pages where the bytes are untouched
// and cover several; the second has the system provide the pages in one go.
void PreferHugePages(std::span<uint8_t> bytes);
void Populate(std::span<uint8_t> bytes);

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_PAGES_H_
