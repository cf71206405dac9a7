#include "common/export.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <vector>

#include "common/files.h"
#include "common/metadata.h"

namespace bellevue::gimp {

void Export(const FlatImage& flat, const Choices& choices, const std::string& path) {
  gimp_progress_init_printf("Exporting '%s'", gimp_filename_to_utf8(path.c_str()));
  const Encoding encoding = flat.ChooseEncoding(choices);
  const Image& layout = encoding.layout;
  const Metadata metadata = ChooseMetadata(ExportMetadata(flat.copy()), choices, encoding);

  // GIMP cancels a plug-in by killing it, so nothing goes to disk until all is coded.
  std::vector<uint8_t> file;
  const auto append = [&file](const void* data, size_t size) {
    const auto* bytes = static_cast<const uint8_t*>(data);
    file.insert(file.end(), bytes, bytes + size);
  };
  Encoder encoder(layout, append, choices.settings, metadata, ThreadedContext());
  const uint32_t band_rows = std::min(BandRows(layout), layout.height);
  std::vector<uint8_t> band(layout.row_bytes() * band_rows);
  for (uint32_t row = 0; row < layout.height; row += band_rows) {
    const uint32_t count = std::min(band_rows, layout.height - row);
    flat.ReadRows(encoding, row, count, band.data());
    encoder.WriteRows(band.data(), count);
    gimp_progress_update(static_cast<double>(row) / layout.height);
  }
  encoder.Finish();
  ReplaceFile(path, file);
  gimp_progress_update(1);
}

Metadata ChooseMetadata(Metadata all, const Choices& choices, const Encoding& encoding) {
  all.icc = encoding.color.icc;
  CopyColor(encoding.color, all);
  CopyText(encoding.color, BELLEVUE_TEXT_ALPHA_EXPONENT, all);
  if (!choices.include_exif) {
    all.exif.clear();
  }
  if (!choices.include_xmp) {
    all.xmp.clear();
  }
  if (!choices.include_comment) {
    std::erase_if(all.texts, [](const auto& text) { return IsRemark(text.first); });
  }
  return all;
}

}  // namespace bellevue::gimp
