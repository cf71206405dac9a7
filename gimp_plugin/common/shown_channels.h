// Which of a file's channels become GIMP's layer.
#ifndef BELLEVUE_GIMP_SHOWN_CHANNELS_H_
#define BELLEVUE_GIMP_SHOWN_CHANNELS_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <vector>

#include "common/layout.h"

namespace bellevue::gimp {

struct ShownChannels {
  // Has the decoder show its main picture with straight alpha, reduced if `fit_side` is not 0.
  explicit ShownChannels(Decoder& decoder, uint32_t fit_side = 0);

  // The shown ones, in the layout's type.
  [[nodiscard]] std::vector<bellevue_selected> Selection() const;

  Layout layout;
  std::vector<uint32_t> shown;
  std::vector<uint32_t> hidden;
  bool needs_file = false;  // Whether an export must take more from the file than GIMP holds.
};

std::vector<std::string> ChannelNames(const Frame& frame, const std::vector<uint32_t>& channels);

// For a message, as in "Z, N.X and 14 more".
std::string ListOfNames(const std::vector<std::string>& names, size_t most = 6);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_SHOWN_CHANNELS_H_
