// Reduced sizes by averaging.
#ifndef BELLEVUE_MODERN_BASE_REDUCE_H_
#define BELLEVUE_MODERN_BASE_REDUCE_H_

#include "modern/base/raster.h"

namespace bellevue::core::modern {

// Each sample of the destination is the rounded mean of the values that it covers.
void Reduce(Arena& arena, const Raster& raster, const Destination& destination);

// `decode(crop, rows)` makes a part of the chunk at its full size.
template <class Decode>
void DecodeAndReduce(Arena& arena, const RasterShape& shape, const Destination& destination,
                     Decode decode) {
  const Arena::Scope scope(arena);
  const int level = destination.level;
  if (level == 0) {
    decode(destination.crop, destination.rows);
    return;
  }
  const Rect crop = destination.crop.Enlarged(level).Intersect(shape.bounds());
  const RasterShape part{shape, crop.width, crop.height};
  const Rows rows = NewRows(arena, part);
  decode(crop, rows);
  Reduce(arena, {part, AsConst(rows)}, {level, part.bounds().AtLevel(level), destination.rows});
}

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_REDUCE_H_
