// Numbers, arrays and matrices, between a file's typed attributes and an ImageSpec.
#ifndef BELLEVUE_OIIO_PLUGIN_TYPED_ATTRIBUTES_H_
#define BELLEVUE_OIIO_PLUGIN_TYPED_ATTRIBUTES_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/attributes.hpp>

#include <optional>
#include <vector>

namespace bellevue::oiio {

// Nothing for a pointer, or another type that means nothing in a file.
std::optional<Attribute> ToAttribute(const OIIO::ParamValue& value);

// Opaque attributes, for which OpenImageIO has no type, ride along to our writer.
void ApplyAttributes(const std::vector<Attribute>& attributes, OIIO::ImageSpec& spec);
std::vector<Attribute> OpaqueAttributes(const OIIO::ImageSpec& spec);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_TYPED_ATTRIBUTES_H_
