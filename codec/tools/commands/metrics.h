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
  // Of images, in samples of the deeper one. Of frames, in values, and there is no full scale.
  double largest_error = 0;
  uint32_t full_scale = 0;
  // Of frames: the channels that differ in any bit, and those that only one has.
  std::vector<std::string> channels = {};
  std::vector<std::string> unpaired = {};
};

// The errors are fractions of the full scale.
double Psnr(double squared_errors, double count);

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
  size_t rows_seen_ = 0;
  double sum_ = 0;
  uint64_t windows_ = 0;
};

// Reading it compares two images of one size, whatever their channels and depths, and gives their
// absolute difference times a gain as 8-bit RGB. An error in alpha shows in all three channels.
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
    std::vector<double> luma;
  };
  void ReadRow(Side& side) const;
  void CompareRow(uint8_t* difference);

  Notes ignored_notes_;
  std::array<Side, 2> sides_;
  SsimMeter ssim_;
  double gain_;
  uint32_t full_scale_ = 0;
  uint32_t next_row_ = 0;
  double luma_squares_ = 0;
  double channel_squares_ = 0;
  uint32_t largest_error_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_METRICS_H_
