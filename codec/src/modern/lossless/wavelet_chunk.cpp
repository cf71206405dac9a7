#include "modern/lossless/wavelet_chunk.h"

#include "modern/lossless/band_predictor.h"
#include "modern/wavelet/levels.h"
#include "modern/wavelet/low_band.h"

namespace bellevue::core::modern {
namespace {

template <class T>
CodedChunk Encode(EncoderWorkspace& workspace, const Raster& raster, ColourMode mode) {
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  const Rect area = raster.bounds();
  std::array<CoefficientPlanes<T>, kLevels + 1> coefficients;
  std::array<BitWriter, kLevels + 1> parameters;
  BlockSource<T> source = BlocksOfPixels<T>(workspace, raster, mode);
  Planes<T> low;
  for (int level = 1; level <= kLevels; ++level) {
    const auto shape = PlaneShape::OfLevel(area.width, area.height, level);
    coefficients[level] = CoefficientPlanes<T>::Make(arena, shape, mode.channels);
    low = NewLowBand<T>(arena, mode.channels, area, level);
    BandPredictor<T, Kernels> predictor(arena, workspace.kernels<T>(), shape, mode.channels);
    AnalyzeLevel(workspace, source, area, level, predictor, low, coefficients[level]);
    predictor.Write(parameters[level]);
    source = BlocksOfLowBand(workspace, low, mode.channels, area.AtLevel(level));
  }

  CodedChunk chunk{{Tool::kWavelet, static_cast<uint8_t>(mode.channels), mode.decorrelate}, {}};
  Lanes lanes = FreshLanes();
  for (int level = 1; level <= kLevels; ++level) {
    chunk.segments[SegmentOfLevel(level)] = EncodePlanes(
        workspace, coefficients[level], level < kLevels ? &coefficients[level + 1] : nullptr,
        std::move(parameters[level]), lanes);
  }
  chunk.segments[0] = EncodeLowBand(workspace, low, area, mode.channels, lanes);
  return chunk;
}

template <class T>
void Decode(Workspace& workspace, const Segments& segments, const Rect& area, ColourMode mode,
            const Destination& destination) {
  const Arena::Scope scope(workspace.arena);
  const Planes<T> low = NewLowBand<T>(workspace.arena, mode.channels, area, kLevels);
  const Lanes lanes = DecodeLowBand(workspace, segments[0], area, mode.channels, low);
  const auto read_predictor = [&](int /*level*/, BitReader* bits, const PlaneShape& shape) {
    BandPredictor<T, DecodingKernels> predictor(workspace.arena, workspace.kernels<T>(), shape,
                                                mode.channels);
    if (bits != nullptr) {
      predictor.Read(*bits);
    }
    return predictor;
  };
  DecodeLevels<T>(workspace, segments, area, kLevels, low, nullptr, lanes, read_predictor,
                  destination, mode, [](const Destination& /*strip*/) {});
}

}  // namespace

CodedChunk EncodeWaveletChunk(EncoderWorkspace& workspace, const Raster& raster, bool decorrelate) {
  const ColourMode mode{raster.channels, false, decorrelate};
  return WithCoefficient(raster.type,
                         [&]<class T>(T) { return Encode<T>(workspace, raster, mode); });
}

void DecodeWaveletChunk(Workspace& workspace, const Segments& segments, const RasterShape& shape,
                        bool decorrelated, const Destination& destination) {
  const ColourMode mode{shape.channels, false, decorrelated};
  WithCoefficient(shape.type, [&]<class T>(T) {
    Decode<T>(workspace, segments, shape.bounds(), mode, destination);
  });
}

}  // namespace bellevue::core::modern
