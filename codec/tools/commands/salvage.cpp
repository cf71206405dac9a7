#include "commands/salvage.h"

#include <string>

namespace bellevue::tools {
namespace {

std::string Describe(const bellevue_damage& damage) {
  if (damage.width == 0) {
    return "its index and metadata are damaged, and are used as they are";
  }
  const std::string tile = "the tile at " + std::to_string(damage.x) + "," +
                           std::to_string(damage.y) + " (" + std::to_string(damage.width) + "x" +
                           std::to_string(damage.height) + ") ";
  if (damage.scale == 1) {
    return tile +
           "is intact, but may differ: it borders on damage, or stands in for a damaged preview";
  }
  return tile + "is damaged, and is " +
         (damage.scale == 0 ? "left blank"
                            : "filled from 1/" + std::to_string(damage.scale) + " of its size");
}

}  // namespace

Context DamageList::Watch(Context context) {
  context.damage_user = this;
  context.damage = [](void* user, const bellevue_damage* damage) {
    static_cast<DamageList*>(user)->tiles_[{damage->y, damage->x, damage->width}] = *damage;
  };
  return context;
}

void DamageList::AddWarnings(Notes& notes) const {
  for (const auto& [place, damage] : tiles_) {
    notes.Warn(Describe(damage));
  }
}

}  // namespace bellevue::tools
