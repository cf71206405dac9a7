// An opened file's typed attributes, which an export keeps for as long as they are true.
#ifndef BELLEVUE_GIMP_TYPED_ATTRIBUTES_H_
#define BELLEVUE_GIMP_TYPED_ATTRIBUTES_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>

#include "common/layout.h"

namespace bellevue::gimp {

// What has changed since the file was opened.
struct Changes {
  bool shape = false;
  bool colour = false;
  bool resolution = false;
  bool exif_left_out = false;
  bool bit_depth = false;
};

void DropUntrueAttributes(const Changes& changes, Metadata& metadata);

// Whether the high `bits` of each sample tell the rest, as they do if it was scaled up from those.
bool HasBitDepth(const Layout& layout, const uint8_t* rows, uint32_t row_count, int bits);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_TYPED_ATTRIBUTES_H_
