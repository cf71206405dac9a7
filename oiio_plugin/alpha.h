#ifndef BELLEVUE_OIIO_PLUGIN_ALPHA_H_
#define BELLEVUE_OIIO_PLUGIN_ALPHA_H_

#include <bellevue/bellevue.hpp>

#include <cstddef>

namespace bellevue::oiio {

// Multiplies the colour of `count` pixels by their last channel raised to `gamma`. It rounds down,
// as OpenImageIO's TGA reader does, so that idiff finds no difference between the two.
void Premultiply(const Image& image, float gamma, void* pixels, size_t count);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_ALPHA_H_
