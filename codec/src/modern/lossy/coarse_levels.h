// The coarse levels of a lossy chunk. They are one transform of the whole image, which is why tiles
// show no seam. A tile gets its share by transforming a window around itself.
#ifndef BELLEVUE_MODERN_LOSSY_COARSE_LEVELS_H_
#define BELLEVUE_MODERN_LOSSY_COARSE_LEVELS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <type_traits>

#include "modern/entropy/coefficient_planes.h"
#include "modern/index/index.h"
#include "modern/kernels/lossy_colour.h"
#include "modern/wavelet/transform.h"

namespace bellevue::core::modern {

// Most rows here are so short that a call would take longer than the copy.
template <class T>
void CopyRow(const T* from, size_t count, T* to) {
  const auto in_pieces = [&](auto piece) {
    for (size_t i = 0; i + piece < count; i += piece) {
      std::memcpy(to + i, from + i, piece * sizeof(T));
    }
    std::memcpy(to + count - piece, from + count - piece, piece * sizeof(T));
  };
  if (count >= 16) {
    in_pieces(std::integral_constant<size_t, 16>());
  } else if (count >= 2) {
    in_pieces(std::integral_constant<size_t, 2>());
  } else if (count == 1) {
    *to = *from;
  }
}

// Copies `part` between planes that cover `from_area` and `to_area`, all in pixels of the image.
template <class T>
void CopyPart(const Rect& part, int level, size_t channels, const Planes<T>& from,
              const Rect& from_area, const Planes<T>& to, const Rect& to_area,
              size_t from_column = 0, size_t to_column = 0) {
  const Rect source = part.RelativeTo(from_area).AtLevel(level);
  const Rect target = part.RelativeTo(to_area).AtLevel(level);
  for (size_t c = 0; c < channels; ++c) {
    for (size_t y = 0; y < source.height; ++y) {
      CopyRow(from[c].row(source.y + y) + from_column + source.x, source.width,
              to[c].row(target.y + y) + to_column + target.x);
    }
  }
}

// Brings `part` of planes that cover `area` into the other colour mode, which is `decorrelated`.
template <class T>
void SwitchColour(const Rect& part, int level, const Planes<T>& planes, const Rect& area,
                  bool decorrelated, size_t column = 0) {
  const Rect cells = part.RelativeTo(area).AtLevel(level);
  for (size_t y = cells.y; y < cells.bottom(); ++y) {
    const RowSet<T> rows = RowsAt(planes, y);
    for (size_t x = column + cells.x; x < column + cells.right(); ++x) {
      (decorrelated ? DecorrelateLossy<T> : CorrelateLossy<T>)(rows[0][x], rows[1][x], rows[2][x]);
    }
  }
}

// The coefficients of an area, from the last low band down to the level above `base`.
template <class T>
struct CoarseLevels {
  Rect area;
  size_t channels = 0;
  int base = kFineLevels;
  Rect wanted;  // Of the low band at `base`, in pixels.
  Planes<T> low;
  std::array<Planes<T>, kLevels + 1> bands;

  CoarseLevels() = default;
  CoarseLevels(Arena& arena, const Rect& covered, size_t channel_count, int base_level)
      : area(covered),
        channels(channel_count),
        base(base_level),
        wanted(covered),
        low(NewLowBand<T>(arena, channels, area, kLevels)) {
    for (int level = kLevels; level > base; --level) {
      bands[level] = NewPlanes<T>(arena, channels, shape(level).width(), shape(level).rows);
    }
  }

  [[nodiscard]] PlaneShape shape(int level) const {
    return PlaneShape::OfLevel(area.width, area.height, level);
  }

  // The finest level is most of the work, and reaches only one coefficient past `part`.
  void NarrowTo(const Rect& part) { wanted = {area.x, part.y, area.width, part.height}; }

  [[nodiscard]] Rect Needed(const Rect& part, int level) const {
    return level == base + 1 ? part.Intersect(wanted.Grown(size_t{1} << level)) : part;
  }

  void Clear() {
    for (size_t c = 0; c < channels; ++c) {
      std::fill_n(low[c].origin, low[c].stride * shape(kLevels).rows, T{0});
      for (int level = kLevels; level > base; --level) {
        const Plane<T>& plane = bands[level][c];
        std::fill_n(plane.origin - kContextReach, plane.stride * shape(level).rows, T{0});
      }
    }
  }

  void CopyFrom(const CoarseLevels& other, const Rect& part) {
    CopyPart(part, kLevels, channels, other.low, other.area, low, area);
    for (int level = kLevels; level > base; --level) {
      for (size_t band = 0; band < kBands; ++band) {
        CopyPart(Needed(part, level), level, channels, other.bands[level], other.area, bands[level],
                 area, band * other.shape(level).band_stride, band * shape(level).band_stride);
      }
    }
  }

  void SwitchColourOf(const Rect& part, bool decorrelated) {
    SwitchColour(part, kLevels, low, area, decorrelated);
    for (int level = kLevels; level > base; --level) {
      for (size_t band = 0; band < kBands; ++band) {
        SwitchColour(Needed(part, level), level, bands[level], area, decorrelated,
                     band * shape(level).band_stride);
      }
    }
  }

  // From the low band at `base`.
  void Analyze(EncoderWorkspace& workspace, Planes<T> input) {
    const Arena::Scope scope(workspace.arena);
    for (int level = base + 1; level <= kLevels; ++level) {
      const Planes<T> out =
          level == kLevels ? low : NewLowBand<T>(workspace.arena, channels, area, level);
      Analyzer<T>(workspace, BlocksOfLowBand(workspace, input, channels, area.AtLevel(level - 1)),
                  area, level, channels, out, bands[level])
          .ProduceUpTo(shape(level).rows);
      input = out;
    }
  }

  // Changes the levels coarser than `level` as if `change` had been added to its low band.
  void AddToLowBand(EncoderWorkspace& workspace, int level, const Planes<T>& change) const {
    const Arena::Scope scope(workspace.arena);
    CoarseLevels changes(workspace.arena, area, channels, level);
    changes.Analyze(workspace, change);
    const auto add = [&](const Planes<T>& from, size_t width, size_t rows, const Planes<T>& to) {
      for (size_t c = 0; c < channels; ++c) {
        for (size_t y = 0; y < rows; ++y) {
          std::transform(from[c].row(y), from[c].row(y) + width, to[c].row(y), to[c].row(y),
                         [](T a, T b) { return static_cast<T>(a + b); });
        }
      }
    };
    add(level == kLevels ? change : changes.low, shape(kLevels).band_width, shape(kLevels).rows,
        low);
    for (int coarser = level + 1; coarser <= kLevels; ++coarser) {
      add(changes.bands[coarser], shape(coarser).width(), shape(coarser).rows, bands[coarser]);
    }
  }

  // Returns the low band at `base`, in the workspace.
  Planes<T> Synthesize(Workspace& workspace) {
    const DecodingKernels<T>& kernels = workspace.kernels<T>();
    Planes<T> input = low;
    T* scratch = NewZeroRow<T>(workspace.arena, Halved(area.width, base));
    for (int level = kLevels; level > base; --level) {
      const PlaneShape plane_shape = shape(level);
      const Planes<T> out = NewLowBand<T>(workspace.arena, channels, area, level - 1);
      const Rect rows = (level == base + 1 ? wanted : area).RelativeTo(area).AtLevel(level);
      for (size_t c = 0; c < channels; ++c) {
        for (size_t y = rows.y; y < rows.bottom(); ++y) {
          kernels.merge(RowsToMerge(kernels, plane_shape, input[c], bands[level][c], y, scratch),
                        plane_shape.band_width, out[c].row(2 * y), out[c].row(2 * y + 1));
        }
      }
      input = out;
    }
    return input;
  }
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_LOSSY_COARSE_LEVELS_H_
