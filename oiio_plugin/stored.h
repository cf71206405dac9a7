// The attributes that start with "bellevue:stored:". They tell of the file that was read, and ride
// along to our writer with what OpenImageIO has no place for. They are no part of the picture.
#ifndef BELLEVUE_OIIO_PLUGIN_STORED_H_
#define BELLEVUE_OIIO_PLUGIN_STORED_H_

#include <OpenImageIO/imageio.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace bellevue::oiio {

using Bytes = std::vector<uint8_t>;

// As arrays of uint8, which no writer takes for text. Empty means absent.
Bytes GetBytes(const OIIO::ImageSpec& spec, const char* name);
void SetBytes(OIIO::ImageSpec& spec, const char* name, const Bytes& bytes);

inline Bytes ToBytes(std::string_view text) { return {text.begin(), text.end()}; }

// Keeps the stored settings out of the files that OpenImageIO's own programs write.
void HideStoredFromOtherWriters(OIIO::ImageSpec& spec);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_STORED_H_
