// What becomes of metadata that an output has no place for.
#ifndef BELLEVUE_TOOLS_FORMATS_LOST_METADATA_H_
#define BELLEVUE_TOOLS_FORMATS_LOST_METADATA_H_

#include <bellevue/bellevue.hpp>

#include <string>
#include <vector>

#include "formats/notes.h"

namespace bellevue::tools {

// Says that a TGA's texts were not UTF-8.
constexpr const char* kTgaEncodingKey = "TgaEncoding";

// Notes the metadata that a format has no place for. It holds the texts under `stored_keys`.
void NoteLostMetadata(const Metadata& metadata, const std::string& format_name,
                      const std::vector<std::string>& stored_keys, Notes& notes);

// For any format but OpenEXR.
void NoteLostAttributes(const Metadata& metadata, const std::string& format_name, Notes& notes);

// Apart from the rest, since a size for printing is no reason to leave a file undecoded.
void NoteLostResolution(const Metadata& metadata, const std::string& format_name, Notes& notes);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_LOST_METADATA_H_
