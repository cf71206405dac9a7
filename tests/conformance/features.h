// The features of the format that the files must cover, as the reference decoder names them.
#ifndef BELLEVUE_TESTS_CONFORMANCE_FEATURES_H_
#define BELLEVUE_TESTS_CONFORMANCE_FEATURES_H_

#include "conformance/reference/decoder.h"

namespace bellevue::test {

reference::Features AllFeatures();

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_CONFORMANCE_FEATURES_H_
