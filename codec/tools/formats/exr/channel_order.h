// OpenEXR sorts channels by name, which parts R, G and B and puts alpha first.
#ifndef BELLEVUE_TOOLS_FORMATS_EXR_CHANNEL_ORDER_H_
#define BELLEVUE_TOOLS_FORMATS_EXR_CHANNEL_ORDER_H_

#include <bellevue/bellevue.hpp>

#include <vector>

namespace bellevue::tools {

// Puts the unnamed layer first, and each layer's channels side by side as R, G, B, A or X, Y, Z.
void SortByLayer(std::vector<Channel>& channels);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_EXR_CHANNEL_ORDER_H_
