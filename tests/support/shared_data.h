// The public test images, which lie outside the project and may be absent.
#ifndef BELLEVUE_TESTS_SUPPORT_SHARED_DATA_H_
#define BELLEVUE_TESTS_SUPPORT_SHARED_DATA_H_

#include <string>
#include <vector>

#include "support/images.h"

namespace bellevue::test {

// Under CI their absence throws, which fails the test.
bool HasSharedData();

// The PNGs of a set such as "photos", sorted, as names such as "photos/kodim01.png".
std::vector<std::string> ListSharedImages(const std::string& set);

// With 8 bits a sample; a palette is expanded.
Raster LoadSharedImage(const std::string& name);

}  // namespace bellevue::test

// For the first line of a GoogleTest test.
#define BELLEVUE_REQUIRE_SHARED_DATA()    \
  if (!::bellevue::test::HasSharedData()) \
  GTEST_SKIP() << "the test images are not in BELLEVUE_SHARED_DIR"

#endif  // BELLEVUE_TESTS_SUPPORT_SHARED_DATA_H_
