#include "common/shown_channels.h"

#include <algorithm>
#include <numeric>

#include "common/glib_owners.h"

namespace bellevue::gimp {

ShownChannels::ShownChannels(Decoder& decoder, uint32_t fit_side) {
  const Frame frame = decoder.named_frame();
  Look look;
  look.layout = BELLEVUE_LAYOUT_OWN;
  look.type = BELLEVUE_TYPE_OWN;
  look.curve = BELLEVUE_CURVE_AS_STORED;
  look.fit_side = fit_side;
  look.fit = BELLEVUE_FIT_COVER;
  const Picture picture = decoder.Show(look);
  layout = Layout(picture);
  shown.assign(picture.sources, picture.sources + picture.source_count);
  // Format 1 has no other place for data than that of alpha, so there it can be edited as alpha.
  if (fit_side == 0 && decoder.is_image() && frame.channels.back().role == BELLEVUE_ROLE_DATA) {
    decoder.Select({});
    shown.resize(layout.channels = decoder.image().channels);
    std::iota(shown.begin(), shown.end(), 0);
  }
  for (uint32_t c = 0; c < frame.channels.size(); ++c) {
    if (std::ranges::count(shown, c) == 0) {
      hidden.push_back(c);
    }
  }
  needs_file = !decoder.is_image() || !hidden.empty() || !std::ranges::is_sorted(shown);
}

std::vector<bellevue_selected> ShownChannels::Selection() const {
  std::vector<bellevue_selected> selection;
  selection.reserve(shown.size());
  for (const uint32_t channel : shown) {
    selection.push_back({channel, layout.type});
  }
  return selection;
}

std::vector<std::string> ChannelNames(const Frame& frame, const std::vector<uint32_t>& channels) {
  std::vector<std::string> names;
  names.reserve(channels.size());
  for (const uint32_t channel : channels) {
    names.push_back(frame.channels[channel].name);
  }
  return names;
}

std::string ListOfNames(const std::vector<std::string>& names, size_t most) {
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), most); ++i) {
    list.append(i == 0 ? "" : i + 1 == names.size() ? " and " : ", ").append(names[i]);
  }
  if (names.size() > most) {
    list += " and " + std::to_string(names.size() - most) + " more";
  }
  return TakeString(g_utf8_make_valid(list.c_str(), -1));
}

}  // namespace bellevue::gimp
