#include "formats/bellevue_file.h"

#include <bellevue/values.hpp>

#include <algorithm>

#include "formats/attribute_values.h"
#include "formats/tga_record/record.h"
#include "formats/windows.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

Decoder OpenDecoder(InputFile& file, Context context) {
  context.frames = 1;
  return {[&file](uint64_t offset, void* data, size_t size) { file.Read(offset, data, size); },
          file.Size(), context};
}

Encoder CreateEncoder(const ByteSink& sink, const ImageReader& source, Settings settings,
                      const Picks& lossy, const Context& context) {
  const auto write = [sink](const void* data, size_t size) {
    sink({static_cast<const uint8_t*>(data), size});
  };
  const Image& image = source.image();
  if (source.is_image()) {
    if (image.has_alpha() && std::ranges::count(lossy, image.channels - 1) != 0) {
      settings.lossy_alpha = 1;
    }
    return {image, write, settings, source.metadata(), context};
  }
  Frame frame = source.frame();
  for (const size_t channel : lossy) {
    frame.channels[channel].lossy = true;
  }
  return Encoder::OfFrame(frame, write, settings, source.metadata(), context);
}

}  // namespace

BellevueReader::BellevueReader(InputFile& file, const Context& context)
    : decoder_(OpenDecoder(file, context)) {
  DescribeView(decoder_.metadata());
}

void BellevueReader::DescribeView(Metadata metadata) {
  const auto describe = [&](auto whole) {
    whole.width = decoder_.view().width;
    whole.height = decoder_.view().height;
    Describe(std::move(whole), std::move(metadata));
  };
  if (decoder_.is_image()) {
    describe(decoder_.image());
  } else {
    describe(decoder_.frame());
  }
}

void BellevueReader::SetView(const View& wanted, bool placed) {
  const View& view = decoder_.SetView(wanted);
  if (view.scale == 1 && view.width == frame().width && view.height == frame().height) {
    return;
  }
  Metadata changed = metadata();
  if (placed || HasWindows(changed)) {
    SetWindows(WindowsOfView(WindowsOf(frame(), changed), view), changed);
  }
  EraseAttribute(changed, "preview");  // OpenEXR's, of the whole.
  DescribeView(std::move(changed));
}

bool BellevueReader::WeighByAlpha() {
  if (frame().premultiplied || !HasAlpha(frame())) {
    return true;
  }
  decoder_.WeighByAlpha(is_image());
  return is_image();
}

bool BellevueReader::TryToPick(const Picks& picks) {
  std::vector<bellevue_selected> selected;
  for (const size_t pick : picks) {
    selected.push_back({selected_.empty() ? static_cast<uint32_t>(pick) : selected_[pick].channel,
                        frame().channels[pick].type});
  }
  decoder_.Select(selected);
  selected_ = std::move(selected);
  Describe(Picked(frame(), picks), metadata());
  return true;
}

bool BellevueReader::has_original() const {
  return is_image() && metadata().FindAttachment(kTgaRecordName) != nullptr;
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
  RebuildTga(*metadata().FindAttachment(kTgaRecordName), image(), read_row, output);
}

BellevueWriter::BellevueWriter(const ByteSink& sink, const ImageReader& source,
                               const Settings& settings, const Picks& lossy, const Context& context)
    : encoder_(CreateEncoder(sink, source, settings, lossy, context)) {}

}  // namespace bellevue::tools
