#include "formats/bellevue_file.h"

#include <bellevue/windows.hpp>

#include "formats/tga_record/record.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

Decoder OpenDecoder(InputFile& file, Context context) {
  context.frames = 1;
  return {[&file](uint64_t offset, void* data, size_t size) { file.Read(offset, data, size); },
          file.Size(), context};
}

}  // namespace

BellevueReader::BellevueReader(InputFile& file, const Context& context)
    : decoder_(OpenDecoder(file, context)) {
  Describe(decoder_.frame(), decoder_.metadata());
}

void BellevueReader::SetView(const View& wanted, bool weigh_by_alpha, bool placed) {
  if (wanted.scale > 1) {
    decoder_.Align(true);
    decoder_.WeighByAlpha(weigh_by_alpha && HasAlpha(frame()));
  }
  const View& view = decoder_.SetView(wanted);
  if (view.scale == 1 && view.width == frame().width && view.height == frame().height) {
    return;
  }
  Metadata changed = metadata();
  if (placed || HasWindows(changed)) {
    SetWindows(WindowsOfView(WindowsOf(frame().width, frame().height, changed), view), changed);
  }
  DescribeChanged({view.width, view.height, frame().channels, frame().premultiplied},
                  std::move(changed), has_stated_names());
}

bool BellevueReader::TryToPick(const Picks& picks) {
  std::vector<bellevue_selected> selected;
  for (const uint32_t pick : picks) {
    selected.push_back(
        {selected_.empty() ? pick : selected_[pick].channel, frame().channels[pick].type});
  }
  decoder_.Select(selected);
  selected_ = std::move(selected);
  DescribeChanged(Picked(frame(), picks), metadata(), /*has_stated_names=*/false);
  return true;
}

bool BellevueReader::has_original() const {
  return image() && metadata().FindAttachment(kTgaRecordName) != nullptr;
}

void BellevueReader::RequireOriginal() const {
  if (!has_original()) {
    throw Failure(
        "it holds no original TGA, which only a lossless `bellevue encode` of a TGA stores; "
        "decode it without --original");
  }
}

void BellevueReader::RebuildOriginal(const ByteSink& output) {
  RequireOriginal();
  const auto read_row = [this](uint32_t row, uint8_t* pixels) {
    decoder_.ReadRows(row, 1, pixels);
  };
  RebuildTga(*metadata().FindAttachment(kTgaRecordName), decoder_.image(), read_row, output);
}

BellevueWriter::BellevueWriter(const ByteSink& sink, const Frame& frame, const Metadata& metadata,
                               const Settings& settings, const Context& context)
    : encoder_(Encoder::OfFrame(
          frame,
          [sink](const void* data, size_t size) {
            sink({static_cast<const uint8_t*>(data), size});
          },
          settings, metadata, context)) {}

}  // namespace bellevue::tools
