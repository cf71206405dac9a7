#include "api/view_decoder.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/samples.h"

namespace bellevue::core::api {
namespace {

// Alpha is the last channel. Where all of a block is clear, its colours count alike.
template <class Sample>
void WeighBlock(ConstRows block, size_t width, size_t height, size_t channels, uint8_t* out) {
  std::array<uint64_t, 4> sums{};
  std::array<uint64_t, 4> weighed{};
  for (size_t y = 0; y < height; ++y) {
    const auto* pixel = reinterpret_cast<const Sample*>(block.row(y));
    for (size_t x = 0; x < width; ++x, pixel += channels) {
      for (size_t c = 0; c < channels; ++c) {
        sums[c] += pixel[c];
        weighed[c] += uint64_t{pixel[c]} * pixel[channels - 1];
      }
    }
  }
  const uint64_t alpha = sums[channels - 1];
  const uint64_t count = std::max<size_t>(width * height, 1);
  for (size_t c = 0; c < channels; ++c) {
    const uint64_t mean = alpha != 0 && c + 1 < channels ? (weighed[c] + alpha / 2) / alpha
                                                         : (sums[c] + count / 2) / count;
    StoreSample(static_cast<Sample>(mean), out + c * sizeof(Sample));
  }
}

}  // namespace

ViewDecoder::ViewDecoder(const ImageSpec& image, std::unique_ptr<ProfileDecoder> profile)
    : image_(image), profile_(std::move(profile)), selection_(Selection::All(image.format)) {}

void ViewDecoder::Select(Selection selection) {
  const Selection all = Selection::All(image_.format);
  const bool selected = profile_->Select(weigh_ ? all : selection) && !weigh_;
  converts_ = !selected && selection.channels != all.channels;
  selection_ = std::move(selection);
}

void ViewDecoder::WeighByAlpha(bool weigh) {
  const PixelFormat& format = image_.format;
  weigh = weigh && format.has_alpha() && !format.premultiplied();
  if (weigh && !format.is_plain()) {
    FailArgument("only 8- and 16-bit images of up to four channels can be weighed by alpha");
  }
  weigh_ = weigh;
  Select(selection_);
}

// A profile's batch at full size is a multiple of the largest scale.
uint32_t ViewDecoder::batch_rows(uint32_t scale) const {
  return weigh_ ? profile_->batch_rows(1) / scale : profile_->batch_rows(scale);
}

void ViewDecoder::DecodeBatch(const bellevue_view& area, Rows rows) {
  if (!converts_) {
    DecodeStored(area, rows);
    return;
  }
  const PixelFormat& format = image_.format;
  const Rows stored = stored_.Reserve(format.pixel_bytes() * area.width, area.height);
  DecodeStored(area, stored);
  for (uint32_t y = 0; y < area.height; ++y) {
    for (const auto& [channel, type, offset] : selection_.channels) {
      ConvertSamples(
          {stored.row(y) + format.offset(channel), format.pixel_bytes(), format[channel].type},
          {rows.row(y) + offset, selection_.pixel_bytes, type}, area.width);
    }
  }
}

void ViewDecoder::DecodeStored(const bellevue_view& area, Rows rows) {
  const uint32_t scale = area.scale;
  if (!weigh_ || scale == 1) {
    profile_->DecodeBatch(area, rows);
    return;
  }
  const uint32_t left = area.x * scale;
  const uint32_t top = area.y * scale;
  const bellevue_view full{sizeof(full),
                           1,
                           left,
                           top,
                           std::min(area.width * scale, image_.width - left),
                           std::min(area.height * scale, image_.height - top),
                           0};
  const size_t pixel_bytes = image_.format.pixel_bytes();
  const Rows pixels = full_size_.Reserve(pixel_bytes * full.width, full.height);
  profile_->DecodeBatch(full, pixels);
  const auto weigh =
      image_.format[0].type == SampleType::kUint8 ? WeighBlock<uint8_t> : WeighBlock<uint16_t>;
  for (uint32_t y = 0; y < full.height; y += scale) {
    for (uint32_t x = 0; x < full.width; x += scale) {
      weigh(AsConst(pixels).From(y, x * pixel_bytes), std::min(scale, full.width - x),
            std::min(scale, full.height - y), image_.channels(),
            rows.row(y / scale) + x / scale * pixel_bytes);
    }
  }
}

}  // namespace bellevue::core::api
