#include "formats/png_scan.h"

#include <zlib.h>

#include <array>
#include <optional>
#include <set>

#include "formats/png.h"
#include "formats/png_chunks.h"
#include "formats/png_metadata.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr size_t kChunkHeaderBytes = 8;
constexpr size_t kChunkCrcBytes = 4;
constexpr size_t kMaxPaletteBytes = 768;  // No chunk that the pixels depend on is larger.
constexpr char kIndexedColor = 3;

class ChunkScanner {
 public:
  ChunkScanner(InputFile& file, const ReadOptions& options, Notes& notes)
      : file_(file),
        options_(options),
        notes_(notes),
        metadata_(options.context.limits.max_metadata_bytes, notes) {}

  PngScan Run() {
    for (offset_ = kPngSignature.size(); type_ != "IEND"; offset_ += whole_size()) {
      ReadChunkHeader();
      TakeChunk();
    }
    NoteLostFrames();
    if (options_.strip_metadata) {
      return {{}, pixel_data_bytes_};
    }
    for (const std::string& type : damaged_) {
      notes_.Add("its " + type + " chunk is left out, since its checksum is wrong");
    }
    if (offset_ < file_.Size()) {
      notes_.Add("what follows the end of the PNG (" + Count(file_.Size() - offset_, "byte") +
                 ") is left out");
    }
    return {metadata_.Finish(width_, height_), pixel_data_bytes_, metadata_.room()};
  }

 private:
  [[nodiscard]] uint64_t whole_size() const {
    return uint64_t{size_} + kChunkHeaderBytes + kChunkCrcBytes;
  }

  void ReadChunkHeader() {
    std::array<uint8_t, kChunkHeaderBytes + 8> start{};
    file_.Read(offset_, start.data(), kChunkHeaderBytes);
    size_ = LoadBig32(start.data());
    type_ = AsText(start).substr(4, 4);
    if (type_ == "IHDR") {
      file_.Read(offset_, start.data(), start.size());
      width_ = LoadBig32(&start[8]);
      height_ = LoadBig32(&start[12]);
      CheckSize(width_, height_, options_.context.limits);
    }
    if (offset_ + whole_size() > file_.Size()) {
      throw Failure("the PNG is truncated: it ends inside a chunk");
    }
    if (!IsChunkType(type_)) {
      throw Failure("the PNG is damaged: no chunk starts at byte " + std::to_string(offset_));
    }
  }

  // Nothing if the checksum is wrong and the pixels can do without the chunk.
  std::optional<std::string> ReadData() {
    std::vector<uint8_t> chunk(whole_size());
    file_.Read(offset_, chunk.data(), chunk.size());
    const auto is_intact_as = [&](std::string_view type) {
      std::ranges::copy(type, &chunk[4]);
      return crc32_z(0, &chunk[4], size_t{4} + size_) ==
             LoadBig32(&chunk[kChunkHeaderBytes + size_]);
    };
    if (is_intact_as(type_)) {
      return std::string(AsText(chunk).substr(kChunkHeaderBytes, size_));
    }
    // libpng would drop a damaged tRNS chunk, and the alpha with it. The damage may be in its name.
    if (!IsAncillary(type_) || type_ == "tRNS" || is_intact_as("tRNS")) {
      throw Failure("the PNG is damaged: the checksum of its " + type_ + " chunk is wrong");
    }
    damaged_.insert(type_);
    return std::nullopt;
  }

  void TakeChunk() {
    if (type_ == "IDAT") {
      pixel_data_bytes_ += size_;
      metadata_.Observe(type_, {});
    } else if (type_ == "fdAT" || type_ == "fcTL") {
      lost_frames_ += type_ == "fcTL" && pixel_data_bytes_ > 0 ? 1 : 0;
      first_frame_is_still_ = first_frame_is_still_ || (type_ == "fcTL" && pixel_data_bytes_ == 0);
    } else if (type_ == "acTL") {
      animated_ = true;
    } else if (!IsAncillary(type_) || type_ == "tRNS") {
      TakeEssentialChunk();
    } else {
      // A small chunk is checked even if it is not wanted, since it may be a damaged tRNS.
      const std::optional<std::string> small = size_ <= kMaxPaletteBytes ? ReadData() : "";
      if (small && !options_.strip_metadata && metadata_.Admit(type_, whole_size())) {
        if (const auto data = size_ <= kMaxPaletteBytes ? small : ReadData()) {
          metadata_.Add(type_, *data);
        }
      }
    }
  }

  void TakeEssentialChunk() {
    const std::string data = size_ <= kMaxPaletteBytes ? ReadData().value_or("") : "";
    if (type_ == "IHDR") {
      indexed_ = data.size() > kColorTypeOffset && data[kColorTypeOffset] == kIndexedColor;
    } else if (type_ == "PLTE" && !indexed_ && !options_.strip_metadata) {
      notes_.Add("its suggested palette is left out");
    } else if (type_ != "PLTE" && type_ != "tRNS" && type_ != "IEND") {
      throw Failure("the PNG needs a reader that knows its " + type_ + " chunk");
    }
    metadata_.Observe(type_, data);
  }

  void NoteLostFrames() {
    if (animated_ && (lost_frames_ > 0 || !first_frame_is_still_)) {
      notes_.Warn("it is an animated PNG, of which only the still image is read: " +
                  Count(lost_frames_, "other frame") + (lost_frames_ == 1 ? " is" : " are") +
                  " lost");
    }
  }

  InputFile& file_;
  const ReadOptions& options_;
  Notes& notes_;
  PngMetadataReader metadata_;
  // The chunk at hand.
  uint64_t offset_ = 0;
  uint32_t size_ = 0;
  std::string type_;

  uint32_t width_ = 0;
  uint32_t height_ = 0;
  bool indexed_ = false;
  uint64_t pixel_data_bytes_ = 0;
  std::set<std::string> damaged_;
  bool animated_ = false;
  bool first_frame_is_still_ = false;
  uint64_t lost_frames_ = 0;
};

}  // namespace

PngScan ScanPng(InputFile& file, const ReadOptions& options, Notes& notes) {
  return ChunkScanner(file, options, notes).Run();
}

}  // namespace bellevue::tools
