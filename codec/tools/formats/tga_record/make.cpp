#include <algorithm>
#include <limits>

#include "formats/tga_record/packets.h"
#include "formats/tga_record/parts.h"
#include "formats/tga_record/record.h"
#include "formats/tga_record/stored_values.h"
#include "formats/tga_record/streams.h"

namespace bellevue::tools {
namespace {

// Reads the packets' first bytes, apart from the window through which the rows are read.
class HeaderReader {
 public:
  explicit HeaderReader(InputFile& file) : file_(file) {}

  // Offsets only rise.
  uint8_t At(uint64_t offset) {
    if (offset - piece_offset_ >= piece_.size()) {
      piece_.resize(std::clamp<uint64_t>(file_.Size() - offset, 1, kPieceBytes));
      file_.Read(offset, piece_.data(), piece_.size());
      piece_offset_ = offset;
    }
    return piece_[offset - piece_offset_];
  }

 private:
  static constexpr size_t kPieceBytes = size_t{64} << 10;

  InputFile& file_;
  std::vector<uint8_t> piece_;
  uint64_t piece_offset_ = 0;
};

// Follows the rule that was right most often where the rule in use was wrong. If the program
// followed a known rule, that one is right every time, and leads after a few misses.
class RuleChooser {
 public:
  [[nodiscard]] uint8_t rule() const { return kKnownPacketRules.at(best_); }

  void LearnFromMiss(const PacketWalker& walker, uint8_t header) {
    // Trying every rule at every packet of an odd file would be slow.
    if (++misses_ > kLearningMisses && misses_ % kLaterInterval != 0) {
      return;
    }
    for (size_t i = 0; i < hits_.size(); ++i) {
      hits_.at(i) += walker.Predict(kKnownPacketRules.at(i)) == header ? 1 : 0;
    }
    best_ = std::ranges::max_element(hits_) - hits_.begin();
  }

 private:
  static constexpr uint64_t kLearningMisses = 256;
  static constexpr uint64_t kLaterInterval = 61;

  std::array<uint64_t, kKnownPacketRules.size()> hits_{};
  size_t best_ = 0;
  uint64_t misses_ = 0;
};

void RecordPackets(const TgaRecordSource& source, PacketWalker walker, ExceptionWriter& packets) {
  HeaderReader headers(source.file);
  RuleChooser chooser;
  for (uint64_t offset = source.layout.pixels_offset; !walker.at_end();) {
    const uint8_t header = headers.At(offset);
    if (walker.Predict(chooser.rule()) == header) {
      packets.Pass();
    } else {
      chooser.LearnFromMiss(walker, header);
      packets.Put(uint32_t{chooser.rule()} << 8 | header);
    }
    offset += 1 + walker.Take(header).size() * source.layout.pixel_bytes;
  }
}

void RecordPixels(const TgaRecordSource& source, ExceptionWriter& choices,
                  ExceptionWriter& packets) {
  const TgaLayout& layout = source.layout;
  ValuePredictor predictor(layout, source.has_alpha);
  const auto read_row = [&](uint32_t row, std::span<uint32_t> values) {
    LoadStoredValues(source.rows.Get(row), layout.pixel_bytes, values);
    predictor.Record(values, choices);
  };
  if (layout.run_length) {
    RecordPackets(source, PacketWalker(layout, read_row), packets);
  } else if (predictor.has_choices()) {
    std::vector<uint32_t> values(layout.width);
    for (uint32_t row = 0; row < layout.height; ++row) {
      read_row(row, values);
    }
  }
}

}  // namespace

std::optional<std::vector<uint8_t>> MakeTgaRecord(const TgaRecordSource& source,
                                                  uint64_t max_bytes) {
  InputFile& file = source.file;
  if (max_bytes < RecordParts::kMaxHeadBytes ||
      file.Size() - source.rows.end() > kMaxTgaTailBytes) {
    return std::nullopt;
  }
  uint64_t room = std::min<uint64_t>(max_bytes - RecordParts::kMaxHeadBytes,
                                     std::numeric_limits<uint32_t>::max());
  try {
    StreamWriter surround(room);
    const auto keep = [&surround](Bytes bytes) { surround.Write(bytes); };
    file.Send(0, source.layout.pixels_offset, keep);
    file.Send(source.rows.end(), file.Size(), keep);
    ExceptionWriter choices(room);
    ExceptionWriter packets(room);
    RecordPixels(source, choices, packets);
    uint32_t checksum = 0;
    file.Send(0, file.Size(), [&](Bytes bytes) { checksum = ExtendChecksum(checksum, bytes); });
    return RecordParts{source.has_extras, checksum, choices.Finish(), packets.Finish(),
                       surround.Finish()}
        .Join();
  } catch (const RecordTooLarge&) {
    return std::nullopt;
  }
}

}  // namespace bellevue::tools
