#include "common/export.h"

#include <bellevue/attributes.hpp>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "common/files.h"
#include "common/metadata.h"
#include "common/shown_channels.h"
#include "common/typed_attributes.h"

namespace bellevue::gimp {

namespace {

// Fewer than BandRows where a frame's other channels would make that many too large.
uint32_t RowsAtOnce(const Layout& layout, const Frame& frame) {
  constexpr size_t kBandBytes = size_t{128} << 20;
  const auto fitting = static_cast<uint32_t>(std::max<size_t>(kBandBytes / frame.row_bytes(), 1));
  return std::min({BandRows(layout), layout.height, fitting});
}

bool KeepsBitDepth(const FlatImage& flat, const Encoding& encoding, int bits) {
  const Layout& layout = encoding.layout;
  const uint32_t band_rows = std::min(BandRows(layout), layout.height);
  std::vector<uint8_t> band(layout.row_bytes() * band_rows);
  for (uint32_t row = 0; row < layout.height; row += band_rows) {
    const uint32_t count = std::min(band_rows, layout.height - row);
    flat.ReadRows(encoding, row, count, band.data());
    if (!HasBitDepth(layout, band.data(), count, bits)) {
      return false;
    }
  }
  return true;
}

void RefuseToDropChannels(const FlatImage& flat, const Encoding& encoding, bool may_drop) {
  const std::vector<std::string> dropped = flat.DroppedChannels(encoding.merges_opened_frame);
  if (dropped != flat.DroppedChannels()) {
    throw std::runtime_error("the classic profile and format version 1 cannot hold the file's " +
                             ListOfNames(dropped) + ", which GIMP does not show");
  }
  if (!dropped.empty() && !may_drop) {
    throw std::runtime_error("the file would lose " + ListOfNames(dropped) +
                             ", which GIMP does not show: export under another name, or agree to "
                             "it in File > Export As");
  }
}

}  // namespace

void Export(const FlatImage& flat, const Choices& choices, const std::string& path,
            bool after_dialog) {
  const Encoding encoding = flat.ChooseEncoding(choices);
  RefuseToDropChannels(flat, encoding, after_dialog);
  gimp_progress_init_printf("Exporting '%s'", gimp_filename_to_utf8(path.c_str()));
  const Layout& layout = encoding.layout;
  OpenedFrame* opened = encoding.merges_opened_frame ? flat.opened_frame() : nullptr;
  const Frame frame = flat.WholeFrame(encoding, choices);
  Metadata metadata = ChooseMetadata(ExportMetadata(flat.copy()), choices, encoding);
  if (const int bits = BitDepthOf(ReadAttributes(metadata)); bits != 0) {
    DropUntrueAttributes({.bit_depth = !KeepsBitDepth(flat, encoding, bits)}, metadata);
  }
  Encoding read_as = encoding;
  if (opened != nullptr) {
    opened->CopyChannelTexts(layout, metadata);
    read_as.layout.premultiplied = 0;
  }

  // GIMP cancels a plug-in by killing it, so nothing goes to disk until all is coded.
  std::vector<uint8_t> file;
  Encoder encoder =
      Encoder::OfFrame(frame, AppendTo(file), choices.settings, metadata, ThreadedContext());
  const uint32_t band_rows = RowsAtOnce(layout, frame);
  std::vector<uint8_t> band(layout.row_bytes() * band_rows);
  for (uint32_t row = 0; row < layout.height; row += band_rows) {
    const uint32_t count = std::min(band_rows, layout.height - row);
    flat.ReadRows(read_as, row, count, band.data());
    if (opened != nullptr) {
      encoder.WriteRows(opened->MergeRows(layout, encoding.color, row, count, band.data()).data(),
                        count);
    } else {
      encoder.WriteRows(band.data(), count);
    }
    gimp_progress_update(static_cast<double>(row) / layout.height);
  }
  encoder.Finish();
  ReplaceFile(path, file);
  gimp_progress_update(1);
  if (const std::string line = flat.LossyLayersLine(choices); !line.empty() && !after_dialog) {
    g_message("%s", line.c_str());
  }
}

Encoder::Write AppendTo(std::vector<uint8_t>& file) {
  return [&file](const void* data, size_t size) {
    const auto* bytes = static_cast<const uint8_t*>(data);
    file.insert(file.end(), bytes, bytes + size);
  };
}

Metadata ChooseMetadata(Metadata all, const Choices& choices, const Encoding& encoding) {
  all.icc = encoding.color.icc;
  CopyColor(encoding.color, all);
  CopyText(encoding.color, BELLEVUE_TEXT_ALPHA_EXPONENT, all);
  if (!choices.include_exif) {
    all.exif.clear();
  }
  DropUntrueAttributes({.colour = encoding.convert_to_srgb, .exif_left_out = !choices.include_exif},
                       all);
  if (!choices.include_xmp) {
    all.xmp.clear();
  }
  if (!choices.include_comment) {
    std::erase_if(all.texts, [](const auto& text) { return IsRemark(text.first); });
  }
  return all;
}

}  // namespace bellevue::gimp
