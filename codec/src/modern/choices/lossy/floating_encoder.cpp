#include "modern/choices/lossy/floating_encoder.h"

#include <algorithm>
#include <utility>

#include "common/memory.h"
#include "common/samples.h"
#include "modern/choices/groups.h"
#include "modern/choices/lossless/chunk_encoder.h"
#include "modern/choices/lossy/black.h"
#include "modern/lossy/floating_curve.h"

namespace bellevue::core::modern {
namespace {

template <class Sample>
constexpr Sample kSignBit = Sample{1} << (8 * sizeof(Sample) - 1);

// The sample's magnitude as a half; past kLargestHalf for NaN and for what no half can hold.
uint32_t HalfMagnitude(uint16_t half) { return half & 0x7FFFU; }
uint32_t HalfMagnitude(uint32_t bits) {
  const auto magnitude = std::bit_cast<float>(bits & 0x7FFFFFFF);
  return magnitude <= HalfToFloat(kLargestHalf) ? FloatToHalf(magnitude) : UINT16_MAX;
}

struct Findings {
  uint8_t negative_channels = 0;
  bool any_exception = false;
};

// Takes the first kChannels. An exception repeats the code to its left, which costs least.
template <class Sample, size_t kChannels>
Findings ToCodes(const Raster& raster, Rows out) {
  const uint16_t* codes = CodesOfHalves();
  const size_t spacing = raster.pixel_bytes();
  Findings findings;
  std::array<uint16_t, kChannels> least;
  least.fill(kCodeOfZero);
  for (size_t y = 0; y < raster.height; ++y) {
    const uint8_t* pixel = raster.rows.row(y);
    auto* coded = reinterpret_cast<uint16_t*>(out.row(y));
    for (size_t x = 0; x < raster.width; ++x, pixel += spacing) {
      for (size_t c = 0; c < kChannels; ++c, ++coded) {
        const auto sample = LoadSample<Sample>(pixel + c * sizeof(Sample));
        const uint32_t magnitude = HalfMagnitude(sample);
        if (sample < kSignBit<Sample> && magnitude <= kLargestHalf) [[likely]] {
          *coded = static_cast<uint16_t>(kCodeOfZero + codes[magnitude]);
        } else if (magnitude <= kLargestHalf) {
          *coded = static_cast<uint16_t>(kCodeOfZero - codes[magnitude]);
          least[c] = std::min(least[c], *coded);
        } else {
          *coded = x > 0 ? *(coded - kChannels) : kCodeOfZero;
          findings.any_exception = true;
        }
      }
    }
  }
  for (size_t c = 0; c < kChannels; ++c) {
    findings.negative_channels |= (least[c] < kCodeOfZero ? 1 : 0) << c;
  }
  return findings;
}

// Calls `function` with a sample's bits, and the number of channels as a constant.
template <class Function>
auto WithFloating(SampleType type, size_t channels, Function function) {
  return WithChannelCount(channels, [&](auto count) {
    return type == SampleType::kHalf ? function(uint16_t{}, count) : function(uint32_t{}, count);
  });
}

class FloatingEncoder final : public LossyGroupEncoder {
 public:
  FloatingEncoder(const Job& job, std::unique_ptr<LossyGroupEncoder> codes,
                  const GroupFormat& format)
      : codes_(std::move(codes)), format_(format), lossless_options_(LosslessOptionsFor(job)) {}

  [[nodiscard]] size_t look_ahead() const override { return codes_->look_ahead(); }
  void Keep(size_t first, size_t end) override { codes_->Keep(first, end); }
  void Plan(size_t end, const NewTiles& /*new_tiles*/) override {
    codes_->Plan(end, [](const TileVisitor& /*visit*/) {});
  }

  void Start(EncoderWorkspace& workspace, size_t tile, const Raster& raster, const uint8_t* visible,
             Vector<CodedChunk>& chunks) override {
    const RasterShape shape{format_, raster.width, raster.height};
    const Rows rows = NewRows(workspace.arena, shape);
    const Findings findings =
        WithFloating(raster.type, shape.channels, [&]<class Sample>(Sample, auto channels) {
          return ToCodes<Sample, decltype(channels)::value>(raster, rows);
        });
    codes_->Start(workspace, tile, {shape, AsConst(rows)}, visible, chunks);
    chunks.push_back(Exceptions(workspace, raster, {shape, AsConst(rows)}, findings));
    if (shape.channels < raster.channels) {
      const Raster alpha = ExtractChannels(workspace.arena, raster, shape.channels, 1);
      chunks.push_back(
          EncodeLosslessChunk(workspace, alpha, MeasureTile(alpha), lossless_options_));
    }
  }

  void Finish(EncoderWorkspace& workspace, size_t tile, Vector<CodedChunk>& chunks) override {
    codes_->Finish(workspace, tile, chunks);
  }

  [[nodiscard]] LossyFormat format() const override { return codes_->format(); }

 private:
  CodedChunk Exceptions(EncoderWorkspace& workspace, const Raster& raster, const Raster& codes,
                        const Findings& findings) const {
    CodedChunk chunk{{Tool::kExceptions, static_cast<uint8_t>(format_.channels)},
                     {Bytes{findings.negative_channels}}};
    const uint8_t* black = FindSignedBlack(workspace.arena, codes, findings.negative_channels);
    if (!findings.any_exception && black == nullptr) {
      return chunk;
    }
    const Raster all = ExtractChannels(workspace.arena, raster, 0, format_.channels);
    const Rows rows = NewRows(workspace.arena, all);
    WithFloating(all.type, 1, [&]<class Sample>(Sample, auto /*channels*/) {
      for (size_t y = 0, i = 0; y < all.height; ++y) {
        for (size_t at = 0; at < all.row_bytes(); at += sizeof(Sample), ++i) {
          const auto sample = LoadSample<Sample>(all.rows.row(y) + at);
          // 0 stands for no exception, so black is -0.
          const Sample zero = black != nullptr && black[i] != 0 ? kSignBit<Sample> : 0;
          StoreSample(HalfMagnitude(sample) > kLargestHalf ? sample : zero, rows.row(y) + at);
        }
      }
    });
    const Raster kept{all, AsConst(rows)};
    const CodedChunk coded =
        EncodeLosslessChunk(workspace, kept, MeasureTile(kept), lossless_options_);
    chunk.segments[0].push_back(coded.kind.ToByte());
    Append(chunk.segments[0], coded.segments[0]);
    return chunk;
  }

  std::unique_ptr<LossyGroupEncoder> codes_;
  GroupFormat format_;  // Of the codes.
  LosslessOptions lossless_options_;
};

}  // namespace

std::unique_ptr<LossyGroupEncoder> CreateFloatingEncoder(const Job& job, const TileGrid& grid,
                                                         const ChannelGroup& group) {
  ChannelGroup codes = group;
  static_cast<GroupFormat&>(codes) = group.Part(0, LossyCount(job.settings, group));
  codes.type = SampleType::kUint16;
  if (codes.channels == 0) {
    return nullptr;
  }
  return std::make_unique<FloatingEncoder>(
      job, LossyGroupEncoder::Create(job, grid, codes, /*has_codes=*/true), codes);
}

}  // namespace bellevue::core::modern
