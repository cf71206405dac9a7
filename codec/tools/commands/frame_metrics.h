// How far apart two frames are.
#ifndef BELLEVUE_TOOLS_COMMANDS_FRAME_METRICS_H_
#define BELLEVUE_TOOLS_COMMANDS_FRAME_METRICS_H_

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "commands/metrics.h"
#include "formats/channels.h"

namespace bellevue::tools {

// As Comparison, for the channels whose names both sides have. PSNR, SSIM and the picture are of
// values after the curve of OpenEXR's DWA, so that errors weigh alike at any exposure.
class FrameComparison final : public ImageReader {
 public:
  FrameComparison(std::unique_ptr<ImageReader> first, std::unique_ptr<ImageReader> second,
                  double gain);

  void ReadRows(uint8_t* pixels, uint32_t count) override;
  // Compares the rows that have not been read.
  Differences Finish();

 private:
  struct Side {
    std::unique_ptr<ImageReader> reader;
    std::vector<uint8_t> row;
    std::vector<double> luma;
  };
  struct Pair {
    std::array<size_t, 2> channels;  // On each side.
    double luma_weight = 0;
    int shown_in = -1;  // Red, green or blue of the picture, or else all three.
    bool differs = false;
  };
  void PairChannels();
  [[nodiscard]] bool HaveSameBits(const Pair& pair) const;
  void CompareChannel(Pair& pair, uint8_t* difference);

  Notes ignored_notes_;
  std::array<Side, 2> sides_;
  std::vector<Pair> pairs_;
  std::vector<std::string> unpaired_;
  SsimMeter ssim_;
  double gain_;
  uint32_t next_row_ = 0;
  double luma_squares_ = 0;
  double channel_squares_ = 0;
  double largest_error_ = 0;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_FRAME_METRICS_H_
