#include "modern/prediction/median.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "modern/colour/pixel_rows.h"
#include "modern/colour/sample_rows.h"
#include "modern/entropy/plane_coder.h"

namespace bellevue::core::modern {
namespace {

constexpr int kWeightOrder = 2;
constexpr int kContextWeightBits = 2;

static_assert(kWavefrontRows == 2 * kStripRows, "a wavefront takes its residuals from their ring");

// The predictor starts from it. Enough for a difference of two samples.
int OriginBits(const GroupFormat& format) {
  return std::min(32, 8 * static_cast<int>(format.sample_bytes()) + 1);
}

ModelSyntax SyntaxOf(const GroupFormat& format) {
  return {std::array{Depth::kNarrow, Depth::kWide, Depth::kDeep}[format.sample_bytes() / 2],
          kShapes};
}

// `earlier` is the number of planes before this one that are not constant.
size_t TapCount(size_t earlier) { return kPrevious + std::min<size_t>(earlier, 2); }

void WritePlane(BitWriter& bits, const MedianPlane& plane, size_t earlier) {
  const bool weighted = plane.weights != TapWeights{};
  bits.Write(weighted ? 1 : 0, 1);
  for (size_t tap = 0; weighted && tap < TapCount(earlier); ++tap) {
    bits.WriteGolomb(Zigzag(plane.weights[tap]), kWeightOrder);
  }
  if (earlier > 0) {
    bits.Write(plane.context_weight, kContextWeightBits);
  }
}

MedianPlane ReadPlane(BitReader& bits, size_t earlier) {
  MedianPlane plane;
  const bool weighted = bits.Read(1) != 0;
  for (size_t tap = 0; weighted && tap < TapCount(earlier); ++tap) {
    const int weight = Unzigzag(bits.ReadGolomb(kWeightOrder));
    if (std::abs(weight) > kLargestTapWeight) {
      FailDamaged("a tile's predictor has a weight that is too large");
    }
    plane.weights[tap] = static_cast<int8_t>(weight);
  }
  if (earlier > 0) {
    plane.context_weight = static_cast<uint16_t>(bits.Read(kContextWeightBits));
  }
  return plane;
}

// Fills `residuals`, and returns each plane's first value.
template <class T>
std::array<T, kMaxGroupChannels> FindResiduals(EncoderWorkspace& workspace, const Raster& raster,
                                               const MedianPlan& plan,
                                               CoefficientPlanes<T>& residuals) {
  const Kernels<T>& kernels = workspace.kernels<T>();
  const SampleRowConverter<T, Kernels> converter(kernels, raster, plan.subtract_green);
  const PlaneShape shape = residuals.shape;
  const Planes<T> ring = NewRings<T>(workspace.arena, raster.channels, raster.width, 2);
  std::array<T, kMaxGroupChannels> origins{};
  for (size_t y = 0; y < raster.height; ++y) {
    PrefetchBelow(raster, y);
    converter.ToPlanes(raster.rows.row(y), raster.width, RowsAt(ring, y));
    for (size_t c = 0; c < raster.channels; ++c) {
      T* values = ring[c].row(y);
      T* above = ring[c].row(y + 1);
      if (y == 0) {
        origins[c] = values[0];
        std::fill_n(above - 1, raster.width + 2, origins[c]);
      }
      values[-1] = above[0];
      values[raster.width] = values[raster.width - 1];
    }
    // Apart from the loop above, for whose stores the loads would wait.
    for (size_t c = 0; c < raster.channels; ++c) {
      TapWeights weights = plan.planes[c].weights;
      if (y == 0) {
        std::fill_n(weights.begin(), kPrevious, 0);
      }
      T* out = residuals.planes[c].row(y);
      kernels.subtract_median({ring[c].row(y), ring[c].row(y + 1),
                               c > 0 ? residuals.planes[c - 1].row(y) : residuals.zeros,
                               c > 1 ? residuals.planes[c - 2].row(y) : residuals.zeros},
                              weights, raster.width, out);
      ClearPadding(shape, out);
      residuals.nonzero[c][y] = kernels.nonzero_groups(out, shape.groups());
    }
  }
  return origins;
}

template <class T>
Bytes Encode(EncoderWorkspace& workspace, const Raster& raster, const MedianPlan& plan) {
  const Arena::Scope scope(workspace.arena);
  auto all = CoefficientPlanes<T>::Make(
      workspace.arena, PlaneShape::OfPlane(raster.width, raster.height), raster.channels);
  all.syntax = SyntaxOf(raster);
  const auto origins = FindResiduals(workspace, raster, plan, all);

  // Constant planes drop out, and the weights on the others move up.
  BitWriter bits;
  CoefficientPlanes<T> coded = all;
  coded.channels = 0;
  std::array<bool, kMaxGroupChannels> constant{};
  for (size_t c = 0; c < raster.channels; ++c) {
    MedianPlane plane = plan.planes[c];
    TapWeights& weights = plane.weights;
    if (c < 2 || constant[c - 2]) {
      weights[kSecondPrevious] = 0;
    }
    if (c < 1 || constant[c - 1]) {
      weights[kPrevious] = std::exchange(weights[kSecondPrevious], 0);
    }
    constant[c] = weights[kPrevious] == 0 && weights[kSecondPrevious] == 0 &&
                  std::all_of(all.nonzero[c], all.nonzero[c] + raster.height,
                              [](GroupMask mask) { return mask == 0; });
    const int origin_bits = OriginBits(raster);
    bits.Write(static_cast<uint32_t>(origins[c]) << (32 - origin_bits) >> (32 - origin_bits),
               origin_bits);
    bits.Write(constant[c] ? 1 : 0, 1);
    if (!constant[c]) {
      WritePlane(bits, plane, coded.channels);
      coded.planes[coded.channels] = all.planes[c];
      coded.nonzero[coded.channels] = all.nonzero[c];
      coded.previous_weights[coded.channels++] = plane.context_weight;
    }
  }
  Lanes lanes = FreshLanes();
  Bytes segment = EncodePlanes<T>(workspace, coded, nullptr, std::move(bits), lanes);
  PrependLanes(lanes, segment);
  return segment;
}

template <class T>
class MedianDecoder {
 public:
  MedianDecoder(Workspace& workspace, ByteSpan segment, const RasterShape& shape)
      : workspace_(workspace),
        lanes_(TakeLanes(segment)),
        bits_(segment),
        values_(NewRings<T>(workspace.arena, shape.channels, shape.width, kWavefrontRows)),
        residuals_(CoefficientPlanes<T>::Make(workspace.arena,
                                              PlaneShape::OfPlane(shape.width, shape.height),
                                              shape.channels, true)) {
    const int unused_bits = 32 - OriginBits(shape);
    size_t& coded = wavefront_.channels;
    for (size_t c = 0; c < shape.channels; ++c) {
      const auto origin = static_cast<T>(
          static_cast<int32_t>(bits_.Read(32 - unused_bits) << unused_bits) >> unused_bits);
      if (bits_.Read(1) != 0) {
        values_[c].row_mask = 0;
      } else {
        const MedianPlane plane = ReadPlane(bits_, coded);
        wavefront_.values[coded] = values_[c];
        wavefront_.weights[coded] = plane.weights;
        residuals_.previous_weights[coded++] = plane.context_weight;
      }
      std::fill_n(values_[c].row(kWavefrontRows - 1) - 1, shape.width + 2, origin);
    }
    residuals_.channels = coded;
    residuals_.syntax = SyntaxOf(shape);
    wavefront_.width = shape.width;
    wavefront_.residuals = residuals_.planes;
  }

  void Decode(const SampleRowConverter<T, DecodingKernels>& converter, const Rect& crop,
              Rows rows) {
    PlaneDecoder<T> decoder(workspace_, &bits_, residuals_, nullptr, lanes_);
    for (size_t top = 0; top < crop.bottom(); top += kWavefrontRows) {
      const size_t end = std::min(top + kWavefrontRows, crop.bottom());
      for (size_t y = top; y < end; ++y) {
        if (y >= crop.y) {
          PrefetchRow(rows.row(y - crop.y), crop.width * converter.pixel_bytes());
        }
        decoder.DecodeThrough(y);
      }
      RestoreRows(top, end);
      for (size_t y = std::max(top, crop.y); y < end; ++y) {
        if (was_flat_ && y > std::max(top, crop.y)) {
          std::memcpy(rows.row(y - crop.y), rows.row(y - crop.y - 1),
                      crop.width * converter.pixel_bytes());
          continue;
        }
        RowSet<T> planes = RowsAt(values_, y);
        for (T*& row : planes) {
          row += row != nullptr ? crop.x : 0;
        }
        converter.FromPlanes(planes, crop.width, rows.row(y - crop.y));
      }
    }
  }

 private:
  // Zero residuals under a row of one value give that value again, whatever the weights.
  [[nodiscard]] bool IsFlat() const {
    return wavefront_.nonzero == 0 &&
           std::all_of(wavefront_.values.begin(), wavefront_.values.begin() + wavefront_.channels,
                       [&](const Plane<T>& plane) {
                         const T* above = plane.row(kWavefrontRows - 1);
                         return std::equal(above - 1, above + wavefront_.width, above);
                       });
  }

  void RestoreRows(size_t top, size_t end) {
    wavefront_.nonzero = 0;
    for (size_t c = 0; c < wavefront_.channels; ++c) {
      wavefront_.nonzero = std::accumulate(residuals_.nonzero[c] + top, residuals_.nonzero[c] + end,
                                           wavefront_.nonzero, std::bit_or());
    }
    const bool flat = IsFlat();
    // Then the values are those of the flat rows before.
    if (std::exchange(was_flat_, flat) && flat) {
      return;
    }
    for (size_t c = 0; c < wavefront_.channels; ++c) {
      const Plane<T>& values = wavefront_.values[c];
      for (size_t y = top; y < end; ++y) {
        if (flat) {
          std::fill_n(values.row(y) - 1, wavefront_.width + 2,
                      T{values.row(kWavefrontRows - 1)[0]});
        } else if (residuals_.nonzero[c][y] == 0) {
          std::fill_n(residuals_.planes[c].row(y), wavefront_.width, T{0});
        }
      }
    }
    if (!flat) {
      wavefront_.top = top == 0;
      wavefront_.rows = end - top;
      workspace_.kernels<T>().add_median(wavefront_);
    }
  }

  Workspace& workspace_;
  Lanes lanes_;
  BitReader bits_;
  Planes<T> values_;
  CoefficientPlanes<T> residuals_;
  Wavefront<T> wavefront_;
  bool was_flat_ = false;
};

}  // namespace

Bytes EncodeMedian(EncoderWorkspace& workspace, const Raster& raster, const MedianPlan& plan) {
  return WithCoefficient(raster.type,
                         [&]<class T>(T) { return Encode<T>(workspace, raster, plan); });
}

void DecodeMedian(Workspace& workspace, ByteSpan segment, const RasterShape& shape,
                  bool subtract_green, const Rect& crop, Rows rows) {
  const Arena::Scope scope(workspace.arena);
  WithCoefficient(shape.type, [&]<class T>(T) {
    MedianDecoder<T>(workspace, segment, shape)
        .Decode({workspace.kernels<T>(), shape, subtract_green}, crop, rows);
  });
}

}  // namespace bellevue::core::modern
