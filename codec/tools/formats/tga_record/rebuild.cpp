#include "formats/tga.h"
#include "formats/tga_record/packets.h"
#include "formats/tga_record/parts.h"
#include "formats/tga_record/record.h"
#include "formats/tga_record/stored_values.h"
#include "formats/tga_record/streams.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kRebuiltPieceBytes = size_t{64} << 10;

void CheckShape(const TgaLayout& layout, const Image& image) {
  if (image.width != layout.width || image.height != layout.height || image.bits != 8 ||
      image.channels != layout.color_channels() + (image.has_alpha() ? 1 : 0) ||
      (image.has_alpha() && !layout.has_attribute())) {
    FailRecord("it is that of another image");
  }
}

// Passes on all that comes before the pixels.
TgaLayout RebuildHead(StreamReader& surround, const Image& image, const ByteSink& output) {
  const std::vector<uint8_t> header = surround.Read(kTgaHeaderBytes);
  TgaLayout layout = [&header] {
    try {
      return TgaLayout(header);
    } catch (const Failure& failure) {
      FailRecord(failure.what());
    }
  }();
  CheckShape(layout, image);
  const std::vector<uint8_t> rest = surround.Read(layout.pixels_offset - kTgaHeaderBytes);
  layout.ReadPalette(Bytes(rest).subspan(layout.palette_offset - kTgaHeaderBytes));
  output(header);
  output(rest);
  return layout;
}

void RebuildPackets(const TgaLayout& layout, PacketWalker walker, ExceptionReader& packets,
                    const ByteSink& output) {
  std::vector<uint8_t> piece;
  uint8_t rule = kKnownPacketRules.front();
  while (!walker.at_end()) {
    const std::optional<uint32_t> exception = packets.Next();
    if (exception) {
      rule = static_cast<uint8_t>(*exception >> 8);
    }
    piece.push_back(exception ? static_cast<uint8_t>(*exception) : walker.Predict(rule));
    AppendStoredValues(walker.Take(piece.back()), layout.pixel_bytes, piece);
    if (piece.size() >= kRebuiltPieceBytes || walker.at_end()) {
      output(piece);
      piece.clear();
    }
  }
}

void RebuildPixels(const RecordParts& parts, const TgaLayout& layout, const Image& image,
                   const RowSource& rows, const ByteSink& output) {
  ExceptionReader choices(parts.choices);
  ExceptionReader packets(parts.packets);
  ValuePredictor predictor(layout, image.has_alpha());
  std::vector<uint8_t> pixels(image.row_bytes());
  const auto read_row = [&](uint32_t row, std::span<uint32_t> values) {
    rows(layout.FlipRow(row), pixels.data());
    predictor.Restore(pixels.data(), choices, values);
  };
  if (layout.run_length) {
    RebuildPackets(layout, PacketWalker(layout, read_row), packets, output);
  } else {
    std::vector<uint32_t> values(layout.width);
    std::vector<uint8_t> stored;
    for (uint32_t row = 0; row < layout.height; ++row) {
      read_row(row, values);
      stored.clear();
      AppendStoredValues(values, layout.pixel_bytes, stored);
      output(stored);
    }
  }
  if (!choices.used_up() || !packets.used_up()) {
    FailRecord("it goes on past the last pixel");
  }
}

}  // namespace

void RebuildTga(Bytes record, const Image& image, const RowSource& rows, const ByteSink& output) {
  const RecordParts parts = RecordParts::Parse(record);
  uint32_t checksum = 0;
  const ByteSink summed = [&](Bytes bytes) {
    checksum = ExtendChecksum(checksum, bytes);
    output(bytes);
  };
  StreamReader surround(parts.surround);
  RebuildPixels(parts, RebuildHead(surround, image, summed), image, rows, summed);
  for (uint64_t size = 0; !surround.AtEnd();) {
    const Bytes tail = surround.ReadSome(kRebuiltPieceBytes);
    size += tail.size();
    if (size > kMaxTgaTailBytes) {
      FailRecord("it holds more than a TGA can");
    }
    summed(tail);
  }
  if (checksum != parts.checksum) {
    throw Failure(
        "its pixels do not give the original TGA back, so they or the record of it have been "
        "changed; decode it to another file without --original");
  }
}

}  // namespace bellevue::tools
