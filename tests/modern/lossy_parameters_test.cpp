// The step tables and pins of format 2, when they break the format's rules.
#include <gtest/gtest.h>

#include <utility>
#include <vector>

#include "modern/index/quantizer_steps.h"
#include "modern/lossy/pinned_blocks.h"

namespace bellevue::core::modern {
namespace {

constexpr GroupFormat kRgb{SampleType::kUint8, 3};

size_t ChannelsOfTables(const std::vector<size_t>& channel_counts) {
  LossyFormat written{{}, true};
  for (const size_t channels : channel_counts) {
    written.tables.push_back({{channels, true, false}, {}});
    for (ChannelSteps& steps : written.tables.back().steps) {
      steps.bands.fill({1, 2, 3});
    }
  }
  Bytes index;
  WriteLossyFormat(written, index);
  ByteReader reader(index, "the index");
  return ReadLossyFormat(reader, kRgb, kFormatVersions.back()).channels();
}

TEST(LossyParameters, StepTablesAreFewAndAgreeOnTheirChannels) {
  EXPECT_EQ(ChannelsOfTables({}), 0U);
  EXPECT_EQ(ChannelsOfTables({0, 2, 0, 2}), 2U);
  EXPECT_EQ(ChannelsOfTables(std::vector<size_t>(kMaxStepTables, 3)), 3U);
  EXPECT_THROW(ChannelsOfTables(std::vector<size_t>(kMaxStepTables + 1, 3)), Failure);
  EXPECT_THROW(ChannelsOfTables({3, 2}), Failure);
  EXPECT_THROW(ChannelsOfTables({4}), Failure);
}

// Of a tile of four blocks, with one of them listed.
void ReadPins(uint32_t gap_before, uint32_t pin, uint32_t gap_after) {
  BitWriter writer;
  writer.Write(1, 1);
  writer.WriteGolomb(gap_before, 2);
  writer.Write(pin << 1, 7);
  writer.WriteGolomb(gap_after, 2);
  const Bytes bytes = std::move(writer).Finish({});
  BitReader reader(bytes);
  PinnedBlocks::Read(reader, {kRgb, 17, 32});
}

TEST(LossyParameters, PinsStayWithinTheTileAndNameOneValue) {
  EXPECT_NO_THROW(ReadPins(1, 0b100100, 2));
  EXPECT_THROW(ReadPins(1, 0b100100, 3), Failure);
  EXPECT_THROW(ReadPins(5, 0b100100, 0), Failure);
  EXPECT_THROW(ReadPins(1, 0b110100, 2), Failure);
}

}  // namespace
}  // namespace bellevue::core::modern
