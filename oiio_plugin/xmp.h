// Writes XMP. OpenImageIO's own encode_xmp omits most fields and does not escape text.
#ifndef BELLEVUE_OIIO_PLUGIN_XMP_H_
#define BELLEVUE_OIIO_PLUGIN_XMP_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace bellevue::oiio {

// Takes attribute names and values, and leaves out those that XMP has no place for. The result is
// empty if none is left.
std::vector<uint8_t> EncodeXmp(const std::vector<std::pair<std::string, std::string>>& attributes);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_XMP_H_
