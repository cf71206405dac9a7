// Reading and replacing files. Failures are thrown, with the cause as a sentence.
#ifndef BELLEVUE_GIMP_FILES_H_
#define BELLEVUE_GIMP_FILES_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace bellevue::gimp {

// The first bytes of a file, enough to probe it; none if it cannot be read.
std::vector<uint8_t> ReadHead(const std::string& path);

Decoder OpenDecoder(const std::string& path);

// As docs/replacing.md says. The decoders that OpenDecoder has made can read no more afterwards.
void ReplaceFile(const std::string& path, const std::vector<uint8_t>& contents);

// One thread for each processor that this process may use. It opens frames too.
Context ThreadedContext();

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_FILES_H_
