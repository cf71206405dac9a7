#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfOpaqueAttribute.h>
#include <ImfOutputFile.h>
#include <ImfTiledOutputFile.h>
#include <ImfVersion.h>
#include <OpenEXRConfig.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <stdexcept>
#include <string>

#include "exr_module/module.h"

namespace bellevue::tools {
namespace {

// OpenEXR completes a file in a destructor, which would swallow a failure. So it is kept.
class OutputStream final : public Imf::OStream {
 public:
  explicit OutputStream(ExrLibrary::Write sink) : OStream("output"), write_(std::move(sink)) {}

  void write(const char* data, int size) override {
    try {
      if (!failure_) {
        write_(at_, {reinterpret_cast<const uint8_t*>(data), static_cast<size_t>(size)});
      }
    } catch (...) {
      failure_ = std::current_exception();
    }
    at_ += size;
  }
  uint64_t tellp() override { return at_; }
  void seekp(uint64_t at) override { at_ = at; }

  void ThrowIfFailed() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  ExrLibrary::Write write_;
  uint64_t at_ = 0;
  std::exception_ptr failure_;
};

Imath::Box2i BoxOf(const Window& window) {
  return {{window.x, window.y}, {window.x + window.width - 1, window.y + window.height - 1}};
}

// Throws if the value does not suit its type, or the type its name.
void Insert(const ExrAttribute& raw, Imf::Header& header) {
  const char* type = raw.type.c_str();
  const std::unique_ptr<Imf::Attribute> attribute(Imf::Attribute::knownType(type)
                                                      ? Imf::Attribute::newAttribute(type)
                                                      : new Imf::OpaqueAttribute(type));
  const auto read = [&raw](uint64_t offset, void* data, size_t size) {
    std::copy_n(raw.value.data() + offset, size, static_cast<uint8_t*>(data));
  };
  InputStream value(read, raw.value.size());
  attribute->readValueFrom(value, static_cast<int>(raw.value.size()), Imf::EXR_VERSION);
  header.insert(raw.name, *attribute);
}

bool IsLossy(Imf::Compression compression) {
#if OPENEXR_VERSION_MAJOR > 3 || OPENEXR_VERSION_MINOR >= 3
  return Imf::isLossyCompression(compression);
#else
  return compression > Imf::PIZ_COMPRESSION;
#endif
}

// Leaves one level, every bit of the samples, and tiles of a size that memory can hold.
void MakeStorageSafe(Imf::Header& header, const Frame& frame) {
  constexpr uint64_t kMostTileBytes = uint64_t{256} << 20;
  if (header.compression() >= Imf::NUM_COMPRESSION_METHODS || IsLossy(header.compression())) {
    header.compression() = Imf::ZIP_COMPRESSION;
  }
  if (!header.hasTileDescription()) {
    header.erase("tiles");
    return;
  }
  Imf::TileDescription& tiles = header.tileDescription();
  tiles = Imf::TileDescription(tiles.xSize, tiles.ySize);
  const uint64_t area = uint64_t{tiles.xSize} * tiles.ySize;
  if (area == 0 || area > kMostTileBytes / frame.pixel_bytes() ||
      std::max(tiles.xSize, tiles.ySize) > BELLEVUE_MAX_SIDE) {
    header.erase("tiles");
  }
}

class Output final : public ExrOutput {
 public:
  Output(ExrLibrary::Write write, const ExrLayout& layout,
         const std::vector<ExrAttribute>& attributes, size_t threads)
      : stream_(std::move(write)),
        frame_(layout.frame),
        corner_(layout.windows.data.x, layout.windows.data.y) {
    Imf::Header header(BoxOf(layout.windows.display), BoxOf(layout.windows.data));
    for (const ExrAttribute& attribute : attributes) {
      try {
        Insert(attribute, header);
      } catch (const std::exception&) {
        refused_.push_back(attribute.name);
      }
    }
    for (const Channel& channel : frame_.channels) {
      const bool linear = std::ranges::count(layout.linear_channels, channel.name) != 0;
      header.channels().insert(channel.name, Imf::Channel(PixelTypeOf(channel), 1, 1, linear));
    }
    if (header.compression() >= Imf::NUM_COMPRESSION_METHODS) {
      refused_.emplace_back("a compression later than " OPENEXR_PACKAGE_STRING
                            ", such as HTJ2K (it gets ZIP)");
    }
    MakeStorageSafe(header, frame_);
    const int started = StartThreads(threads, frame_);
    if (header.hasTileDescription()) {
      tiles_ = std::make_unique<Imf::TiledOutputFile>(stream_, header, started);
    } else {
      lines_ = std::make_unique<Imf::OutputFile>(stream_, header, started);
    }
  }

  [[nodiscard]] std::vector<std::string> refused() const override { return refused_; }
  [[nodiscard]] uint32_t batch_rows() const override { return tiles_ ? tiles_->tileYSize() : 0; }

  void WriteRows(const uint8_t* pixels, uint32_t count) override {
    const auto rows = static_cast<int>(count);
    const Imf::FrameBuffer slices = SlicesOf(frame_, pixels, corner_ + Imath::V2i(0, next_row_));
    if (tiles_) {
      const auto height = static_cast<int>(tiles_->tileYSize());
      tiles_->setFrameBuffer(slices);
      tiles_->writeTiles(0, tiles_->numXTiles() - 1, next_row_ / height,
                         (next_row_ + rows - 1) / height);
    } else {
      lines_->setFrameBuffer(slices);
      lines_->writePixels(rows);
    }
    next_row_ += rows;
    stream_.ThrowIfFailed();
  }

  void Finish() override {
    tiles_.reset();
    lines_.reset();
    stream_.ThrowIfFailed();
  }

 private:
  OutputStream stream_;
  Frame frame_;
  Imath::V2i corner_;
  int next_row_ = 0;
  std::vector<std::string> refused_;
  std::unique_ptr<Imf::TiledOutputFile> tiles_;
  std::unique_ptr<Imf::OutputFile> lines_;
};

}  // namespace

std::unique_ptr<ExrOutput> CreateOutput(ExrLibrary::Write write, const ExrLayout& layout,
                                        const std::vector<ExrAttribute>& attributes,
                                        size_t threads) {
  return std::make_unique<Output>(std::move(write), layout, attributes, threads);
}

}  // namespace bellevue::tools
