#include "routing.h"

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "options.h"
#include "reader.h"
#include "writer.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageInput;
using OIIO::ImageOutput;
using OIIO::ImageSpec;
using OIIO::stride_t;
using OIIO::TypeDesc;

constexpr const char* kBuiltIn = "targa";

// Learnt by being chosen, since a reader cannot safely ask OpenImageIO.
std::atomic<bool> first_choice_for_tga = false;

// Makes a call on the real reader or writer, with the thread count and the errors of its stand-in.
template <class Host, class Call>
bool Forward(const Host& stand_in, Host* real, const Call& call) {
  if (real == nullptr) {
    stand_in.errorfmt("No TGA file is open");
    return false;
  }
  if (real->threads() != stand_in.threads()) {
    real->threads(stand_in.threads());
  }
  const bool succeeded = call(*real);
  if (real->has_error()) {
    Report(stand_in, real->geterror());
  }
  return succeeded;
}

bool IsTga(const std::vector<uint8_t>& head) {
  return IsBellevue(head) || HasOrdinaryTgaType(head);
}

class RoutedInput final : public ImageInput {
 public:
  using ImageInput::open;
  using ImageInput::read_native_scanlines;
  using ImageInput::read_scanlines;
  using ImageInput::seek_subimage;
  using ImageInput::valid_file;

  [[nodiscard]] ImageInput* real() const { return real_.get(); }

  [[nodiscard]] const char* format_name() const override {
    return real_ ? real_->format_name() : kBuiltIn;
  }
  // Before a file is open: what both readers can do.
  [[nodiscard]] int supports(OIIO::string_view feature) const override {
    return real_ ? real_->supports(feature) : feature == "ioproxy" || feature == "thumbnail";
  }
  [[nodiscard]] bool valid_file(const std::string& name) const override {
    return IsTga(PeekHead(name, nullptr));
  }
#if OIIO_VERSION >= 20500
  bool valid_file(IOProxy* proxy) const override {
    return proxy != nullptr && IsTga(PeekHead("", proxy));
  }
#endif

  bool open(const std::string& name, ImageSpec& spec) override {
    return open(name, spec, ImageSpec());
  }
  bool open(const std::string& name, ImageSpec& spec, const ImageSpec& config) override {
    ioproxy_retrieve_from_config(config);
    IOProxy* proxy = ioproxy();
    ioproxy_clear();
    real_.reset();
    level_ = 0;
    if (!TryingAllReaders(config)) {
      first_choice_for_tga = true;
    }
    if (IsBellevue(PeekHead(name, proxy))) {
      real_ = std::make_unique<Reader>();
    } else if (!TryingAllReaders(config)) {  // There the built-in reader gets its own turn.
      real_ = ImageInput::create(kBuiltIn);
    }
    const bool opened = Call([&](ImageInput& input) {
      return input.set_ioproxy(proxy) && input.open(name, m_spec, config);
    });
    spec = m_spec;
    return opened;
  }
  bool close() override {
    return !real_ || Call([](ImageInput& input) { return input.close(); });
  }

  [[nodiscard]] int current_miplevel() const override {
    const lock_guard guard(*this);
    return level_;
  }
  bool seek_subimage(int subimage, int level) override {
    const lock_guard guard(*this);
    if (!real_ || !real_->seek_subimage(subimage, level)) {
      return false;
    }
    if (level != level_) {
      m_spec = real_->spec(subimage, level);
      level_ = level;
    }
    return true;
  }

  bool read_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin, int chend,
                      TypeDesc format, void* data, stride_t xstride, stride_t ystride) override {
    return Call([&](ImageInput& input) {
      return input.read_scanlines(subimage, level, ybegin, yend, z, chbegin, chend, format, data,
                                  xstride, ystride);
    });
  }
  bool read_native_scanline(int subimage, int level, int y, int z, void* data) override {
    return Call(
        [&](ImageInput& input) { return input.read_native_scanline(subimage, level, y, z, data); });
  }
  bool read_native_scanlines(int subimage, int level, int ybegin, int yend, int z,
                             void* data) override {
    return Call([&](ImageInput& input) {
      return input.read_native_scanlines(subimage, level, ybegin, yend, z, data);
    });
  }
  bool read_native_tile(int subimage, int level, int x, int y, int z, void* data) override {
    return Call(
        [&](ImageInput& input) { return input.read_native_tile(subimage, level, x, y, z, data); });
  }
  bool get_thumbnail(OIIO::ImageBuf& thumbnail, int subimage) override {
    return Call([&](ImageInput& input) { return input.get_thumbnail(thumbnail, subimage); });
  }

 private:
  template <class Function>
  bool Call(const Function& function) {
    return Forward<ImageInput>(*this, real_.get(), function);
  }

  std::unique_ptr<ImageInput> real_;
  int level_ = 0;
};

class RoutedOutput final : public ImageOutput {
 public:
  using ImageOutput::open;
  using ImageOutput::write_scanline;
  using ImageOutput::write_scanlines;
  using ImageOutput::write_tile;
  using ImageOutput::write_tiles;

  // Until open() shows the compression this must pass for the built-in writer, because applications
  // shape the image after its answers.
  [[nodiscard]] const char* format_name() const override {
    return real_ ? real_->format_name() : kBuiltIn;
  }
  [[nodiscard]] int supports(OIIO::string_view feature) const override {
    return real_ ? real_->supports(feature) : 0;
  }

  bool open(const std::string& name, const ImageSpec& spec, OpenMode mode) override {
    if (mode == Create) {
      real_.reset();
      real_ = AsksForBellevue(spec) ? std::make_unique<Writer>() : ImageOutput::create(kBuiltIn);
    }
    IOProxy* proxy = ioproxy();
    ioproxy_clear();
    return Call([&](ImageOutput& output) {
      const bool opened =
          (mode != Create || output.set_ioproxy(proxy)) && output.open(name, spec, mode);
      m_spec = output.spec();
      return opened;
    });
  }
  bool close() override {
    return Call([](ImageOutput& output) { return output.close(); });
  }

  bool write_scanline(int y, int z, TypeDesc format, const void* data, stride_t xstride) override {
    return Call(
        [&](ImageOutput& output) { return output.write_scanline(y, z, format, data, xstride); });
  }
  bool write_scanlines(int ybegin, int yend, int z, TypeDesc format, const void* data,
                       stride_t xstride, stride_t ystride) override {
    return Call([&](ImageOutput& output) {
      return output.write_scanlines(ybegin, yend, z, format, data, xstride, ystride);
    });
  }
  bool write_tile(int x, int y, int z, TypeDesc format, const void* data, stride_t xstride,
                  stride_t ystride, stride_t zstride) override {
    return Call([&](ImageOutput& output) {
      return output.write_tile(x, y, z, format, data, xstride, ystride, zstride);
    });
  }
  bool write_tiles(int xbegin, int xend, int ybegin, int yend, int zbegin, int zend,
                   TypeDesc format, const void* data, stride_t xstride, stride_t ystride,
                   stride_t zstride) override {
    return Call([&](ImageOutput& output) {
      return output.write_tiles(xbegin, xend, ybegin, yend, zbegin, zend, format, data, xstride,
                                ystride, zstride);
    });
  }
  bool set_thumbnail(const OIIO::ImageBuf& thumbnail) override {
    return Call([&](ImageOutput& output) { return output.set_thumbnail(thumbnail); });
  }
  bool copy_image(ImageInput* input) override {
    return Call([&](ImageOutput& output) { return output.copy_image(input); });
  }

 private:
  template <class Function>
  bool Call(const Function& function) {
    return Forward<ImageOutput>(*this, real_.get(), function);
  }

  std::unique_ptr<ImageOutput> real_ = ImageOutput::create(kBuiltIn);
};

}  // namespace

ImageInput* CreateRoutedInput() { return new RoutedInput; }

ImageOutput* CreateRoutedOutput() { return new RoutedOutput; }

const Reader* FindReader(const ImageInput* input) {
  const auto* routed = dynamic_cast<const RoutedInput*>(input);
  return dynamic_cast<const Reader*>(routed != nullptr ? routed->real() : input);
}

bool IsFirstChoiceFor(const std::string& name) {
  return OIIO::Strutil::iends_with(name, ".btga") ||
         (first_choice_for_tga && OIIO::Strutil::iends_with(name, ".tga"));
}

bool TgaIsRouted() {
  return dynamic_cast<RoutedOutput*>(ImageOutput::create("tga").get()) != nullptr;
}

}  // namespace bellevue::oiio
