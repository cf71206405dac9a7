#include "modern/index/quantizer_steps.h"

#include <algorithm>
#include <string>

namespace bellevue::core::modern {
namespace {

constexpr uint8_t kLossyChannelsMask = 0x07;
constexpr uint8_t kDecorrelatedBit = 0x20;
constexpr uint8_t kNarrowFineLevelsBit = 0x40;

template <class Table, class Visit>
void ForEachStep(Table& table, Visit visit) {
  for (size_t c = 0; c < table.colour.channels; ++c) {
    visit(table.steps[c].low);
    for (auto& level : table.steps[c].bands) {
      for (auto& step : level) {
        visit(step);
      }
    }
  }
}

void WriteTable(const StepTable& table, Bytes& index) {
  index.push_back(static_cast<uint8_t>(table.colour.channels |
                                       (table.colour.decorrelate ? kDecorrelatedBit : 0U) |
                                       (table.narrow_fine_levels ? kNarrowFineLevelsBit : 0U)));
  ForEachStep(table, [&](uint32_t step) { AppendVarint(index, step); });
}

StepTable ReadTable(ByteReader& reader, const GroupFormat& group) {
  StepTable table;
  const uint8_t byte = reader.Byte();
  table.colour.channels = byte & kLossyChannelsMask;
  table.colour.decorrelate = (byte & kDecorrelatedBit) != 0;
  table.narrow_fine_levels = (byte & kNarrowFineLevelsBit) != 0;
  const int known = kLossyChannelsMask | kDecorrelatedBit |
                    (TraitsOf(group.type).floating ? kNarrowFineLevelsBit : 0);
  if ((byte & ~known) != 0 || table.colour.channels > group.channels ||
      (table.colour.decorrelate && table.colour.channels < 3)) {
    FailDamaged("the index names lossy channels that the image does not have");
  }
  ForEachStep(table, [&](uint32_t& step) {
    const uint64_t stored = reader.Varint();
    if (stored == 0 || stored > MaxStep(group.sample_bytes())) {
      FailDamaged("the index gives a quantizer step of ", stored);
    }
    step = static_cast<uint32_t>(stored);
  });
  return table;
}

}  // namespace

size_t LossyFormat::channels() const {
  size_t most = 0;
  for (const StepTable& table : tables) {
    most = std::max(most, table.colour.channels);
  }
  return most;
}

bool LossyFormat::Admits(size_t chunk_channels, bool decorrelated) const {
  return chunk_channels == channels() &&
         decorrelated == (!chunk_choices && tables[0].colour.decorrelate);
}

// Without any table, both versions write one zero.
void WriteLossyFormat(const LossyFormat& lossy, Bytes& index) {
  if (lossy.chunk_choices || lossy.tables.empty()) {
    index.push_back(static_cast<uint8_t>(lossy.tables.size()));
  }
  for (const StepTable& table : lossy.tables) {
    WriteTable(table, index);
  }
}

LossyFormat ReadLossyFormat(ByteReader& reader, const GroupFormat& group,
                            const FormatVersion& version) {
  LossyFormat lossy{{}, version.chunk_choices};
  const size_t count = lossy.chunk_choices ? reader.Byte() : 1;
  if (count > kMaxStepTables) {
    FailDamaged("the index gives ", count, " step tables");
  }
  while (lossy.tables.size() < count) {
    lossy.tables.push_back(ReadTable(reader, group));
  }
  for (const StepTable& table : lossy.tables) {
    if (table.colour.channels != 0 && table.colour.channels != lossy.channels()) {
      FailDamaged("the index's step tables differ in their channels");
    }
  }
  return lossy;
}

}  // namespace bellevue::core::modern
