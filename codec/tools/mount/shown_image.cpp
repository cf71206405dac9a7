#include "mount/shown_image.h"

#include <bellevue/attributes.hpp>

#include <algorithm>

#include "commands/in_place.h"
#include "formats/exr/exr.h"
#include "formats/tga.h"
#include "formats/tga_metadata.h"
#include "formats/tga_record/parts.h"
#include "formats/tga_record/record.h"
#include "formats/tga_record/streams.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

Context MountContext() {
  Context context;
  context.threads = 0;
  return context;
}

// Another image's description, with its pixels or else with zeros.
class Redescribed final : public ImageReader {
 public:
  Redescribed(const ImageReader& model, Metadata metadata, ImageReader* pixels) : pixels_(pixels) {
    DescribeChanged(model.frame(), std::move(metadata), model.has_stated_names());
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    if (pixels_ != nullptr) {
      pixels_->ReadRows(pixels, count);
    } else {
      std::fill_n(pixels, frame().row_bytes() * count, 0);
    }
  }

 private:
  ImageReader* pixels_;
};

// OpenEXR then writes uncompressed scan lines.
Metadata WithoutExrStorage(Metadata metadata) {
  std::vector<Attribute> attributes = ReadAttributes(metadata);
  std::erase_if(attributes, [](const Attribute& each) {
    return each.name == "compression" || each.name == "tiles";
  });
  attributes.push_back({"compression", BELLEVUE_BASE_OPAQUE, 1, 0, 0, {0}, "compression"});
  SetAttributes(metadata, attributes);
  return metadata;
}

// Nothing if it is run-length coded.
std::optional<uint64_t> SizeOfRecordedTga(Bytes record) {
  constexpr size_t kPiece = size_t{64} << 10;
  StreamReader surround(RecordParts::Parse(record).surround);
  const TgaLayout layout(surround.Read(kTgaHeaderBytes));
  if (layout.run_length) {
    return std::nullopt;
  }
  uint64_t size = kTgaHeaderBytes + uint64_t{layout.width} * layout.height * layout.pixel_bytes;
  while (!surround.AtEnd()) {
    size += surround.ReadSome(kPiece).size();
  }
  return size;
}

}  // namespace

uint64_t CodingMemory(const Frame& frame) {
  constexpr uint64_t kBase = 4 << 20;
  constexpr uint32_t kRows = 512;
  constexpr uint64_t kCopies = 4;
  return kBase + kCopies * frame.row_bytes() * std::min(frame.height, kRows);
}

ShownImage::ShownImage(const std::string& path, Format format)
    : file_(path),
      options_{.format = format, .uncompressed = true},
      original_(std::make_unique<BellevueReader>(file_, MountContext())),
      memory_(CodingMemory(original_->frame())) {
  if (format == Format::kTga && original_->has_original()) {
    return;
  }
  const std::optional<Image> image = original_->image();
  original_.reset();
  fits_ = format != Format::kTga || (image && image->bits == 8);
  if (fits_) {
    options_.alpha = format == Format::kTga ? AlphaPolicy::kKeep : AlphaPolicy::kAuto;
    fitted_ = OpenFitted();
  }
}

std::unique_ptr<ImageReader> ShownImage::OpenFitted() {
  auto reader = std::make_unique<BellevueReader>(file_, MountContext());
  if (!reader->settings().lossless()) {
    reader->ForgetDescriptions();
  }
  return FitToFormat(std::move(reader), options_, notes_);
}

bool ShownImage::has_palette() const {
  return options_.format == Format::kPng && !fitted_->changed() &&
         fitted_->metadata().FindAttachment(kPngPaletteName) != nullptr;
}

std::optional<uint64_t> ShownImage::Size() {
  if (original_) {
    const Metadata& metadata = original_->metadata();
    const std::optional<uint64_t> size = StoredTgaSize(metadata);
    return size ? size : SizeOfRecordedTga(*metadata.FindAttachment(kTgaRecordName));
  }
  if (has_palette()) {
    return std::nullopt;
  }
  const Frame& frame = fitted_->frame();
  const uint64_t pixels = uint64_t{frame.row_bytes()} * frame.height;
  if (const auto image = fitted_->image(); image && options_.format == Format::kTga) {
    const TgaMetadataWriter metadata(*image, fitted_->metadata(), notes_);
    const uint64_t end = kTgaHeaderBytes + metadata.id().size() + pixels;
    return end + metadata.Trailer(end).size();
  }
  OutputFile counter("/dev/null", File::OpenToChange("/dev/null"));
  if (options_.format == Format::kExr) {
    constexpr uint64_t kRowHeadBytes = 8;
    CreateExr(counter, frame, WithoutExrStorage(fitted_->metadata()), 1, notes_)->Finish();
    return counter.size() + pixels + kRowHeadBytes * frame.height;
  }
  // How zlib and libpng cut a PNG into blocks is theirs to say.
  Redescribed blank(*fitted_, fitted_->metadata(), nullptr);
  WriteImage(blank, options_, counter, notes_);
  return counter.size();
}

void ShownImage::Write(OutputFile& output) {
  if (original_) {
    original_->RebuildOriginal([&output](Bytes bytes) { output.Write(bytes); });
  } else if (options_.format == Format::kExr) {
    Redescribed uncompressed(*fitted_, WithoutExrStorage(fitted_->metadata()), fitted_.get());
    WriteImage(uncompressed, options_, output, notes_);
  } else {
    const auto palette = has_palette() ? PaletteIndexer::Restore(*OpenFitted(), notes_) : nullptr;
    WriteImage(*fitted_, options_, output, notes_, palette.get());
  }
}

void CompressTga(InputFile& tga, OutputFile& output,
                 const std::function<void(const Frame&)>& prepare) {
  ReadOptions options;
  options.context = MountContext();
  options.original = OriginalPolicy::kRequire;
  options.only_copy = true;
  Notes ignored;  // The record keeps all that they are about.
  {
    const std::unique_ptr<ImageReader> source = OpenTga(tga, options, ignored);
    prepare(source->frame());
    BellevueWriter writer([&output](Bytes bytes) { output.Write(bytes); }, source->stored_frame(),
                          source->metadata(), Settings(), options.context);
    CopyImage(*source, writer);
  }
  InputFile written = output.ReadBack();
  RequireSameBytes(written, tga, /*coded_stays=*/true, options.context);
}

}  // namespace bellevue::tools
