// What the codec's tests share: settings in the article's notation, and checks of errors.
#ifndef BELLEVUE_TESTS_CODEC_HELPERS_H_
#define BELLEVUE_TESTS_CODEC_HELPERS_H_

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "support/images.h"

namespace bellevue::test {

// From flags such as "-l 2 -q 4 -b".
Settings Classic(const std::string& flags = "");

Settings Modern(int quality = 100);

Metadata FullMetadata();

// Reads from `file` and adds to `bytes_read`; both must outlive it.
Decoder::Read CountingReader(const Bytes& file, size_t& bytes_read);

// Succeeds if `work` throws an Error with this status and a message that contains `words`.
testing::AssertionResult Fails(bellevue_status status, const std::string& words,
                               const std::function<void()>& work);

testing::AssertionResult FailsToDecode(bellevue_status status, const std::string& words,
                                       const Bytes& file, const Context& context = {});

}  // namespace bellevue::test

#endif  // BELLEVUE_TESTS_CODEC_HELPERS_H_
