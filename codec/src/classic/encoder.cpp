// Takes rows through colour and the first level as they come; the rest needs the whole picture.
#include <algorithm>
#include <utility>

#include "classic/classic.h"
#include "classic/payload.h"
#include "classic/picture.h"
#include "classic/transform.h"
#include "common/memory.h"

namespace bellevue::core::classic {
namespace {

void Erase(const Plane& band) {
  for (uint32_t y = 0; y < band.height; ++y) {
    std::fill_n(band.row(y), band.width, kNeutral);
  }
}

class Encoder final : public ProfileEncoder {
 public:
  Encoder(const Job& job, PayloadSink sink)
      : job_(job),
        sink_(std::move(sink)),
        kernels_(KernelsFor(ResolveSimd(job.simd))),
        transform_(job) {}

  [[nodiscard]] uint32_t batch_rows() const override { return kBatchRows; }

  void EncodeBatch(ConstRows rows, uint32_t row_count) override {
    const ImageSpec& image = job_.image;
    if (picture_.empty()) {
      picture_ = Picture(image, 0);
      first_means_ = Picture(image, 1);
    }
    ImageSpec pair = image;
    for (uint32_t top = 0; top < row_count; top += 2, ++block_row_) {
      if (const uint32_t height = std::min(2U, row_count - top); top == 0 || height == 1) {
        pair.height = height;
        row_pair_ = Picture(pair, 0);
      }
      for (uint32_t y = 0; y < pair.height; ++y) {
        kernels_.split_pixels(rows.row(top + y), image.channels(), job_.settings.rgb == 0,
                              row_pair_.RowsAt(image.channels(), 0, y), 0, image.width);
      }
      for (uint32_t channel = 0; channel < image.channels(); ++channel) {
        const Subbands bands(picture_.plane(channel), 1);
        transform_.Split(row_pair_.plane(channel), 0, first_means_.plane(channel).row(block_row_),
                         &bands, block_row_);
      }
    }
  }

  Bytes Finish() override {
    Vector<Picture> means(2);  // By level.
    means[1] = std::move(first_means_);
    for (int level = 2; level <= job_.settings.levels; ++level) {
      means.emplace_back(job_.image, level);
    }
    for (uint32_t channel = 0; channel < job_.image.channels(); ++channel) {
      FinishChannel(channel, means);
    }
    means.clear();
    return WritePayload(job_, std::move(picture_), sink_);
  }

 private:
  void FinishChannel(uint32_t channel, const Vector<Picture>& means) {
    const Plane picture = picture_.plane(channel);
    const int levels = job_.settings.levels;
    for (int level = 2; level <= levels; ++level) {
      const Subbands bands(picture, level);
      transform_.Split(means[level - 1].plane(channel), means[level].plane(channel), &bands);
    }
    CopyPlane(means[levels].plane(channel), Subbands(picture, levels).m);
    // From coarse to fine, so that the block filter predicts from what the decoder will have.
    for (int level = levels; level >= 1; --level) {
      const Subbands bands(picture, level);
      transform_.Quantize(kernels_, bands, level, means[level].plane(channel));
      if (level > 1 && job_.settings.block_filter != 0) {
        transform_.Merge(bands, level, means[level].plane(channel),
                         means[level - 1].plane(channel));
      }
    }
    if (job_.settings.subsample_chroma != 0 && IsChroma(channel)) {
      const Subbands bands(picture, 1);
      Erase(bands.x);
      Erase(bands.t);
    }
  }

  [[nodiscard]] bool IsChroma(uint32_t channel) const {
    return job_.image.channels() >= 3 && job_.settings.rgb == 0 && (channel == 0 || channel == 2);
  }

  Job job_;
  PayloadSink sink_;
  const Kernels& kernels_;
  Transform transform_;
  Picture picture_;
  Picture first_means_;
  Picture row_pair_;
  uint32_t block_row_ = 0;
};

}  // namespace

std::unique_ptr<ProfileEncoder> CreateEncoder(const Job& job, PayloadSink sink) {
  return std::make_unique<Encoder>(job, std::move(sink));
}

// Deflate's own bound for any settings is a little over an eighth more.
uint64_t MaxPayloadBytes(const ImageSpec& image) {
  const uint64_t bytes = image.area() * image.channels();
  return bytes + bytes / 6 + 1024;
}

}  // namespace bellevue::core::classic
