// The damage that a decoder meets and goes on past.
#ifndef BELLEVUE_TOOLS_COMMANDS_SALVAGE_H_
#define BELLEVUE_TOOLS_COMMANDS_SALVAGE_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <map>
#include <tuple>

#include "formats/notes.h"

namespace bellevue::tools {

class DamageList {
 public:
  // A context whose decoders salvage, and report to this list.
  Context Watch(Context context);

  [[nodiscard]] bool empty() const { return tiles_.empty(); }
  void AddWarnings(Notes& notes) const;

 private:
  // By row, column and width, since a tile may be decoded twice.
  std::map<std::tuple<uint32_t, uint32_t, uint32_t>, bellevue_damage> tiles_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_SALVAGE_H_
