// Which of a file's channels become GIMP's layer.
#ifndef BELLEVUE_GIMP_SHOWN_CHANNELS_H_
#define BELLEVUE_GIMP_SHOWN_CHANNELS_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <vector>

#include "common/layout.h"

namespace bellevue::gimp {

// R, G and B, of the top level if it has them, or else one channel as grey; and their alpha.
struct ShownChannels {
  explicit ShownChannels(const Frame& frame);

  // The shown ones, in the layout's type.
  [[nodiscard]] std::vector<bellevue_selected> Selection() const;

  Layout layout;
  std::vector<uint32_t> shown;
  std::vector<uint32_t> hidden;
};

std::vector<std::string> ChannelNames(const Frame& frame, const std::vector<uint32_t>& channels);

// For a message, as in "Z, N.X and 14 more".
std::string ListOfNames(const std::vector<std::string>& names);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_SHOWN_CHANNELS_H_
