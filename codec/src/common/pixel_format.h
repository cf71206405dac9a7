// What a pixel is made of: the one description that every stage takes.
#ifndef BELLEVUE_COMMON_PIXEL_FORMAT_H_
#define BELLEVUE_COMMON_PIXEL_FORMAT_H_

#include <bellevue/bellevue.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace bellevue::core {

// Numbered as in a file and in the API.
enum class SampleType : uint8_t { kUint8 = 0, kUint16 = 1, kHalf = 2, kFloat = 3, kUint32 = 4 };

struct SampleTraits {
  const char* name;
  size_t bytes;
  bool floating;
};

inline constexpr std::array<SampleTraits, 5> kSampleTraits = {{{"uint8", 1, false},
                                                               {"uint16", 2, false},
                                                               {"half", 2, true},
                                                               {"float", 4, true},
                                                               {"uint32", 4, false}}};

constexpr const SampleTraits& TraitsOf(SampleType type) {
  return kSampleTraits[static_cast<size_t>(type)];
}

constexpr bool TakesMaxError(SampleType type) {
  return type == SampleType::kUint8 || type == SampleType::kUint16;
}

// Numbered as in a file and in the API.
enum class ChannelRole : uint8_t { kColour = 1, kAlpha = 2, kData = 3 };

struct Channel {
  SampleType type = SampleType::kUint8;
  ChannelRole role = ChannelRole::kColour;
  std::string name;
  bool lossy = false;  // The caller lets the quality apply, though it is no colour.
  bool exact = false;  // The caller wants every bit kept. Then `lossy` is false.
};

// A pixel's samples follow each other in the order of the channels, without padding.
class PixelFormat {
 public:
  PixelFormat() = default;
  PixelFormat(std::vector<Channel> channels, bool premultiplied);

  // Grey, grey and alpha, RGB or RGBA, by their number of channels.
  static PixelFormat Plain(SampleType type, size_t channels, bool premultiplied = false);

  [[nodiscard]] size_t size() const { return channels_.size(); }
  [[nodiscard]] const Channel& operator[](size_t channel) const { return channels_[channel]; }
  [[nodiscard]] const std::vector<Channel>& channels() const { return channels_; }
  [[nodiscard]] size_t offset(size_t channel) const { return offsets_[channel]; }
  [[nodiscard]] size_t pixel_bytes() const { return offsets_.back(); }
  [[nodiscard]] size_t widest_sample_bytes() const;
  [[nodiscard]] bool has_alpha() const;
  // Whether it is one that Plain makes of 8 or 16 bits, which a file's header can hold.
  [[nodiscard]] bool is_plain() const { return plain_; }
  [[nodiscard]] bool premultiplied() const { return premultiplied_; }

 private:
  std::vector<Channel> channels_;
  std::vector<size_t> offsets_ = {0};
  bool premultiplied_ = false;
  bool plain_ = false;
};

// One sample of the pixels that a reader wants.
struct SelectedChannel {
  size_t channel = 0;
  SampleType type = SampleType::kUint8;
  size_t offset = 0;

  bool operator==(const SelectedChannel&) const = default;
};

struct Selection {
  std::vector<SelectedChannel> channels;
  size_t pixel_bytes = 0;

  static Selection All(const PixelFormat& format);

  bool operator==(const Selection&) const = default;

  void Add(size_t channel, SampleType type) {
    channels.push_back({channel, type, pixel_bytes});
    pixel_bytes += TraitsOf(type).bytes;
  }
};

struct ImageSpec {
  uint32_t width = 0;
  uint32_t height = 0;
  PixelFormat format;

  [[nodiscard]] uint32_t channels() const { return static_cast<uint32_t>(format.size()); }
  [[nodiscard]] uint64_t area() const { return uint64_t{width} * height; }
  [[nodiscard]] size_t row_bytes() const { return format.pixel_bytes() * width; }
  [[nodiscard]] uint64_t size_bytes() const { return format.pixel_bytes() * area(); }
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_PIXEL_FORMAT_H_
