// Fresh memory costs a fault for each page, which for a large image takes as long as decoding it.
#ifndef BELLEVUE_MODERN_PAGES_H_
#define BELLEVUE_MODERN_PAGES_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace bellevue::core::modern {

// Whether the bytes are many, and seem never to have been touched. False where that is unknown.
bool AreUntouched(std::span<uint8_t> bytes);

// Has the system provide the pages in one go. It is a hint, and changes no byte.
void Populate(std::span<uint8_t> bytes);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_PAGES_H_
