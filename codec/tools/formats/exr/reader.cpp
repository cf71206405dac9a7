#include <bellevue/attributes.h>
#include <bellevue/channels.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "formats/exr/attributes.h"
#include "formats/exr/channel_order.h"
#include "formats/exr/exr.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr uint32_t kDeepFlag = 0x800;
constexpr uint32_t kMultiPartFlag = 0x1000;
constexpr size_t kNameBytes = 256;  // With the NUL.

// The library makes room for whatever size an attribute claims, so they are looked over first.
class HeaderScanner {
 public:
  HeaderScanner(InputFile& file, uint64_t max_bytes) : file_(file), max_bytes_(max_bytes) {}

  std::vector<ExrAttribute> Scan() {
    const uint32_t flags = Integer();
    if ((flags & kMultiPartFlag) != 0) {
      throw Failure(
          "it is a multi-part OpenEXR file, which is not supported; part it first: oiiotool FILE "
          "--sisplit -o:all=1 part%d.exr");
    }
    if ((flags & kDeepFlag) != 0) {
      throw Failure("it is a deep OpenEXR file, which is not supported");
    }
    std::vector<ExrAttribute> attributes;
    for (std::string name = Name(); !name.empty(); name = Name()) {
      std::string type = Name();
      const uint32_t size = Integer();
      if (at_ + size > file_.Size()) {
        throw Failure("the file is truncated");
      }
      if (at_ + size > max_bytes_ || attributes.size() == BELLEVUE_MAX_ATTRIBUTES) {
        throw Failure("its header is past the limit of " + Count(max_bytes_, "byte") +
                      " (--max-metadata) or " + Count(BELLEVUE_MAX_ATTRIBUTES, "attribute"));
      }
      attributes.push_back({name, std::move(type), std::vector<uint8_t>(size)});
      file_.Read(std::exchange(at_, at_ + size), attributes.back().value.data(), size);
    }
    return attributes;
  }

 private:
  uint32_t Integer() {
    std::array<uint8_t, 4> bytes{};
    file_.Read(std::exchange(at_, at_ + 4), bytes.data(), bytes.size());
    return LoadLittle32(bytes.data());
  }

  std::string Name() {
    const std::string_view rest = AsText(file_.View(at_, kNameBytes));
    const size_t length = rest.find('\0');
    if (length == std::string_view::npos) {
      throw Failure(rest.size() < kNameBytes ? "the file is truncated"
                                             : "the file is damaged: a name in it has no end");
    }
    at_ += length + 1;
    return std::string(rest.substr(0, length));
  }

  InputFile& file_;
  uint64_t max_bytes_;
  uint64_t at_ = kExrSignature.size();
};

// OpenEXR reads its header and offsets a few bytes at a time.
void ReadThroughWindow(InputFile& file, uint64_t offset, void* data, size_t size) {
  constexpr size_t kSmall = 4096;
  const Bytes seen = size <= kSmall ? file.View(offset, size) : Bytes();
  if (seen.size() == size) {
    std::ranges::copy(seen, static_cast<uint8_t*>(data));
  } else {
    file.Read(offset, data, size);
  }
}

class ExrReader final : public ImageReader {
 public:
  ExrReader(InputFile& file, const Context& context, Notes& notes) {
    const std::vector<ExrAttribute> attributes =
        ScanExrHeader(file, context.limits.max_metadata_bytes);
    input_ =
        LoadExrLibrary().Open([&file](uint64_t offset, void* data,
                                      size_t size) { ReadThroughWindow(file, offset, data, size); },
                              file.Size(), ThreadCount(context));
    ExrLayout layout = input_->layout();
    CheckSize(layout.frame.width, layout.frame.height, context.limits);
    Metadata metadata = MetadataOfExr(layout, attributes);
    ResolveRoles(layout.frame, metadata);
    SortByLayer(layout.frame.channels);
    Describe(layout.frame, std::move(metadata));
    if (input_->has_levels()) {
      notes.Warn("it has MIP or rip levels, of which only the largest is read");
    }
  }

  [[nodiscard]] uint32_t batch_rows() const override { return kBlockRows; }
  void ReadRows(uint8_t* pixels, uint32_t count) override {
    input_->ReadRows(frame(), std::exchange(next_row_, next_row_ + count), count, pixels);
  }

 private:
  static constexpr uint32_t kBlockRows = 64;

  std::unique_ptr<ExrInput> input_;
  uint32_t next_row_ = 0;
};

}  // namespace

std::vector<ExrAttribute> ScanExrHeader(InputFile& file, uint64_t max_bytes) {
  return HeaderScanner(file, max_bytes).Scan();
}

std::unique_ptr<ImageReader> OpenExr(InputFile& file, const ReadOptions& options, Notes& notes) {
  return std::make_unique<ExrReader>(file, options.context, notes);
}

}  // namespace bellevue::tools
