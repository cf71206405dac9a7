// How far apart two images are.
#ifndef BELLEVUE_TOOLS_COMMANDS_METRICS_H_
#define BELLEVUE_TOOLS_COMMANDS_METRICS_H_

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "formats/image_stream.h"

namespace bellevue::tools {

struct Differences {
  // Infinite where there is no difference. Luma is BT.601, unrounded.
  double luma_psnr = 0;
  double channel_psnr = 0;
  double ssim = 0;
  // Between grey or RGB of 8 or 16 bits, in samples of the deeper one. Otherwise it is in values,
  // and there is no full scale.
  double largest_error = 0;
  uint32_t full_scale = 0;
  std::vector<std::string> channels = {};  // Those that differ in any bit.
  std::vector<std::string> unpaired = {};  // Those that only one image has.
};

// The mean SSIM of two planes with values from 0 to 1, given row by row: an 11x11 Gaussian window
// of sigma 1.5 wherever it fits. A smaller image gets a smaller window.
class SsimMeter {
 public:
  SsimMeter(uint32_t width, uint32_t height);
  void AddRows(const std::vector<double>& first, const std::vector<double>& second);
  [[nodiscard]] double mean() const { return sum_ / static_cast<double>(windows_); }

 private:
  // The local means of a, b, a*a + b*b and a*b.
  using Moments = std::array<double, 4>;

  std::vector<double> weights_;
  std::vector<Moments> products_;
  std::vector<std::vector<Moments>> recent_rows_;  // Filtered along the row.
  std::vector<Moments> means_;
  size_t rows_seen_ = 0;
  double sum_ = 0;
  uint64_t windows_ = 0;
};

// Reading it compares the channels that two images of one size have in common, and gives their
// absolute difference times a gain as 8-bit RGB. Without a full scale, PSNR, SSIM and that picture
// are of values after the curve of OpenEXR's DWA, so that errors weigh alike at any exposure.
class Comparison final : public ImageReader {
 public:
  Comparison(std::unique_ptr<ImageReader> first, std::unique_ptr<ImageReader> second, double gain);

  void ReadRows(uint8_t* pixels, uint32_t count) override;
  // Compares the rows that have not been read.
  Differences Finish();

 private:
  struct Side {
    std::unique_ptr<ImageReader> reader;
    std::vector<uint8_t> row;
    std::vector<double> values;  // Of one channel.
    std::vector<double> luma;
  };
  struct Pair {
    std::array<size_t, 2> channels;  // On each side.
    double luma_weight = 0;
    int shown_in = -1;  // Red, green or blue of the picture, or else all three.
    bool differs = false;
  };
  void MakeComparable();
  void PairChannels();
  const std::vector<double>& Values(const Pair& pair, size_t side);
  [[nodiscard]] bool HaveSameBits(const Pair& pair) const;
  // In both, `difference` may be null.
  void CompareChannel(Pair& pair, uint8_t* difference);
  void CompareRow(uint8_t* difference);

  Notes ignored_notes_;
  std::array<Side, 2> sides_;
  std::vector<Pair> pairs_;
  SsimMeter ssim_;
  double gain_;
  uint32_t next_row_ = 0;
  double luma_squares_ = 0;
  double channel_squares_ = 0;
  Differences found_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_METRICS_H_
