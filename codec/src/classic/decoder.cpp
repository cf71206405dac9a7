// Unpacks the whole picture at the first read, then restores only the levels and rows asked for.
#include <algorithm>
#include <bit>
#include <utility>

#include "classic/classic.h"
#include "classic/payload.h"
#include "classic/picture.h"
#include "classic/transform.h"
#include "common/memory.h"

namespace bellevue::core::classic {
namespace {

constexpr int kMaxScaleLevel = std::countr_zero(uint32_t{BELLEVUE_MAX_SCALE});

class Decoder final : public ProfileDecoder {
 public:
  Decoder(const Job& job, ByteSpan index, PayloadSource& payload)
      : job_(job),
        reader_(job, index, payload),
        transform_(job),
        means_(std::max(job.settings.levels, kMaxScaleLevel) + 1) {}

  [[nodiscard]] uint32_t batch_rows(uint32_t /*scale*/) const override { return kBatchRows; }

  void DecodeBatch(const bellevue_view& area, Rows rows) override {
    if (picture_.empty()) {
      picture_ = reader_.Read();
    }
    if (area.scale == 1) {
      DecodeFullSize(area, rows);
      return;
    }
    const Picture& means = Means(std::countr_zero(area.scale));
    for (uint32_t y = 0; y < area.height; ++y) {
      WritePixels(means, area.y + y, area, rows.row(y));
    }
  }

 private:
  void DecodeFullSize(const bellevue_view& area, Rows rows) {
    const Picture& means = Means(1);
    ImageSpec pair = job_.image;
    pair.height = 2;
    const Picture row_pair(pair, 0);
    for (uint32_t y = area.y; y < area.y + area.height; ++y) {
      if (y == area.y || y % 2 == 0) {
        for (uint32_t channel = 0; channel < pair.channels(); ++channel) {
          transform_.Merge(Subbands(picture_.plane(channel), 1), 1, means.plane(channel), y / 2,
                           row_pair.plane(channel));
        }
      }
      WritePixels(row_pair, y % 2, area, rows.row(y - area.y));
    }
  }

  void WritePixels(const Picture& samples, uint32_t y, const bellevue_view& area, uint8_t* pixels) {
    const uint32_t channels = job_.image.channels();
    transform_.kernels().merge_pixels(samples.RowsAt(channels, area.x, y), channels,
                                      job_.settings.rgb == 0, pixels, 0, area.width);
  }

  // Works from the stored means towards `wanted`: by merging if it is finer, else by averaging.
  const Picture& Means(int wanted) {
    const int stored = job_.settings.levels;
    const int direction = wanted < stored ? -1 : 1;
    for (int level = stored; level != wanted + direction; level += direction) {
      if (means_[level].empty()) {
        Picture means(job_.image, level);
        for (uint32_t channel = 0; channel < job_.image.channels(); ++channel) {
          RestoreMeans(level, channel, means.plane(channel));
        }
        means_[level] = std::move(means);
      }
    }
    return means_[wanted];
  }

  void RestoreMeans(int level, uint32_t channel, const Plane& means) {
    const Plane picture = picture_.plane(channel);
    if (level == job_.settings.levels) {
      CopyPlane(Subbands(picture, level).m, means);
    } else if (level < job_.settings.levels) {
      transform_.Merge(Subbands(picture, level + 1), level + 1, means_[level + 1].plane(channel),
                       means);
    } else {
      transform_.Split(means_[level - 1].plane(channel), means, nullptr);
    }
  }

  Job job_;
  PayloadReader reader_;
  Transform transform_;
  Picture picture_;
  Vector<Picture> means_;  // By level, each made when it is first needed.
};

}  // namespace

std::unique_ptr<ProfileDecoder> CreateDecoder(const Job& job, ByteSpan index,
                                              PayloadSource& payload) {
  return std::make_unique<Decoder>(job, index, payload);
}

uint64_t MaxIndexBytes(const ImageSpec& /*image*/) { return kIndexBytes; }

}  // namespace bellevue::core::classic
