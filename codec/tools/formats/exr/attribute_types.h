// OpenEXR's attribute types as Bellevue's, and back. Both are little-endian.
#ifndef BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTE_TYPES_H_
#define BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTE_TYPES_H_

#include <bellevue/attributes.hpp>

#include <optional>

#include "formats/exr/library.h"

namespace bellevue::tools {

// Opaque if there is no such type here, or the value does not fit it.
Attribute TypedAttribute(const ExrAttribute& raw);
// Nothing if no type of OpenEXR holds the value.
std::optional<ExrAttribute> RawAttribute(const Attribute& attribute);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_EXR_ATTRIBUTE_TYPES_H_
