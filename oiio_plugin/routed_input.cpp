#include <memory>
#include <string>
#include <vector>

#include "blender.h"
#include "reader.h"
#include "routing.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageInput;
using OIIO::ImageSpec;
using OIIO::stride_t;
using OIIO::TypeDesc;

bool IsTga(const std::vector<uint8_t>& head) {
  return IsBellevue(head) || HasOrdinaryTgaType(head);
}

class RoutedInput final : public ImageInput, public StandIn {
 public:
  using ImageInput::open;
  using ImageInput::read_native_scanlines;
  using ImageInput::read_native_tiles;
  using ImageInput::read_scanlines;
  using ImageInput::read_tiles;
  using ImageInput::seek_subimage;
  using ImageInput::valid_file;

  [[nodiscard]] const ImageInput* real() const override { return real_.get(); }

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
      real_ = CalledByBlender() ? CreateBlenderInput() : std::make_unique<Reader>();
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
  bool read_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend, int zbegin,
                  int zend, int chbegin, int chend, TypeDesc format, void* data, stride_t xstride,
                  stride_t ystride, stride_t zstride) override {
    return Call([&](ImageInput& input) {
      return input.read_tiles(subimage, level, xbegin, xend, ybegin, yend, zbegin, zend, chbegin,
                              chend, format, data, xstride, ystride, zstride);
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
  bool read_native_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin,
                             int chend, void* data) override {
    return Call([&](ImageInput& input) {
      return input.read_native_scanlines(subimage, level, ybegin, yend, z, chbegin, chend, data);
    });
  }
  bool read_native_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend,
                         int zbegin, int zend, int chbegin, int chend, void* data) override {
    return Call([&](ImageInput& input) {
      return input.read_native_tiles(subimage, level, xbegin, xend, ybegin, yend, zbegin, zend,
                                     chbegin, chend, data);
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

}  // namespace

ImageInput* CreateRoutedInput() { return new RoutedInput; }

}  // namespace bellevue::oiio
