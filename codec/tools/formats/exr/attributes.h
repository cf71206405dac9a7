// OpenEXR's attributes as metadata, and back. docs/attributes.md gives the names and types.
#ifndef BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTES_H_
#define BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTES_H_

#include <string>
#include <vector>

#include "formats/exr/library.h"

namespace bellevue::tools {

Metadata MetadataOfExr(const ExrLayout& layout, const std::vector<ExrAttribute>& attributes);

struct ExrHeader {
  ExrLayout layout;
  std::vector<ExrAttribute> attributes;
  std::vector<std::string> lost;  // The names of what OpenEXR has no place for.
};

ExrHeader ExrHeaderOf(const Frame& frame, Metadata metadata);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTES_H_
