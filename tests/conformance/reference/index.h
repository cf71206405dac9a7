// "Index".
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_INDEX_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_INDEX_H_

#include <vector>

#include "conformance/reference/chunks.h"

namespace reference {

struct GroupIndex {
  Group group;
  StepTables steps;
  std::vector<Chunk> chunks;
  Plane first_tools;  // For each tile.
};

struct Index {
  bool has_preview = false;
  std::vector<GroupIndex> groups;
};

// That of the image or of its preview, whichever has this size. It takes its segments off
// `payload`.
Index ReadIndex(Reader& reader, Reader& payload, int width, int height, Decoded& image);

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_INDEX_H_
