#include "modern/wavelet/exact_layer.h"

#include "modern/wavelet/levels.h"
#include "modern/wavelet/low_band.h"
#include "modern/wavelet/predictor.h"

namespace bellevue::core::modern {
namespace {

template <class T>
CodedLayer Encode(Workspace& workspace, const Raster& raster, ColourMode mode) {
  Arena& arena = workspace.arena;
  const Arena::Scope scope(arena);
  const Rect area = raster.bounds();
  std::array<Sheets<T>, kLevels + 1> sheets;
  std::array<BitWriter, kLevels + 1> parameters;
  BlockSource<T> source = BlocksOfPixels<T>(workspace, raster, mode);
  Planes<T> low;
  for (int level = 1; level <= kLevels; ++level) {
    const auto shape = SheetShape::OfLevel(area.width, area.height, level);
    sheets[level] = Sheets<T>::Make(arena, shape, mode.channels);
    low = NewLowBand<T>(arena, mode.channels, area, level);
    Predictor<T> predictor(workspace, shape, mode.channels);
    AnalyzeLevel(workspace, source, area, level, predictor, low, sheets[level]);
    predictor.Write(parameters[level]);
    source = BlocksOfLowBand(workspace, low, mode.channels, area.AtLevel(level));
  }

  CodedLayer layer{{Tool::kWavelet, static_cast<uint8_t>(mode.channels), mode.decorrelate}, {}};
  Lanes lanes = FreshLanes();
  for (int level = 1; level <= kLevels; ++level) {
    layer.segments[SegmentOfLevel(level)] =
        EncodeSheets(workspace, sheets[level], level < kLevels ? &sheets[level + 1] : nullptr,
                     std::move(parameters[level]), lanes);
  }
  layer.segments[0] = EncodeLowBand(workspace, low, area, mode.channels, lanes);
  return layer;
}

template <class T>
void Decode(Workspace& workspace, const Segments& segments, const Rect& area, ColourMode mode,
            const Destination& destination) {
  const Arena::Scope scope(workspace.arena);
  const Planes<T> low = NewLowBand<T>(workspace.arena, mode.channels, area, kLevels);
  const Lanes lanes = DecodeLowBand(workspace, segments[0], area, mode.channels, low);
  const auto read_predictor = [&](int /*level*/, BitReader& bits, const SheetShape& shape) {
    Predictor<T> predictor(workspace, shape, mode.channels);
    predictor.Read(bits);
    return predictor;
  };
  DecodeLevels<T>(workspace, segments, area, kLevels, low, nullptr, lanes, read_predictor,
                  destination, mode);
}

}  // namespace

CodedLayer EncodeWaveletLayer(Workspace& workspace, const Raster& raster, bool decorrelate) {
  const ColourMode mode{raster.channels, false, decorrelate};
  return raster.sample_bytes == 1 ? Encode<int16_t>(workspace, raster, mode)
                                  : Encode<int32_t>(workspace, raster, mode);
}

void DecodeWaveletLayer(Workspace& workspace, const Segments& segments, const RasterShape& shape,
                        bool decorrelated, const Destination& destination) {
  const ColourMode mode{shape.channels, false, decorrelated};
  if (shape.sample_bytes == 1) {
    Decode<int16_t>(workspace, segments, shape.bounds(), mode, destination);
  } else {
    Decode<int32_t>(workspace, segments, shape.bounds(), mode, destination);
  }
}

}  // namespace bellevue::core::modern
