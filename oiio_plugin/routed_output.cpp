#include <memory>
#include <string>
#include <utility>

#include "blender.h"
#include "options.h"
#include "ordinary_draft.h"
#include "routing.h"
#include "writer.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageInput;
using OIIO::ImageOutput;
using OIIO::ImageSpec;
using OIIO::stride_t;
using OIIO::TypeDesc;

class RoutedOutput final : public ImageOutput {
 public:
  using ImageOutput::open;
  using ImageOutput::write_scanline;
  using ImageOutput::write_scanlines;
  using ImageOutput::write_tile;
  using ImageOutput::write_tiles;

  explicit RoutedOutput(ImageOutput::Creator built_in) : built_in_(built_in) {}
  ~RoutedOutput() override { CloseDraft(); }

  // Until open() shows the compression this must pass for the built-in writer, because applications
  // shape the image after its answers.
  [[nodiscard]] const char* format_name() const override {
    return real_ ? real_->format_name() : kBuiltIn;
  }
  [[nodiscard]] int supports(OIIO::string_view feature) const override {
    return real_ ? real_->supports(feature) : 0;
  }

  bool open(const std::string& name, const ImageSpec& given, OpenMode mode) override {
    IOProxy* proxy = ioproxy();
    ioproxy_clear();
    if (mode != Create) {
      return Call([&](ImageOutput& output) { return output.open(name, given, mode); });
    }
    CloseDraft();
    real_.reset();
    const bool by_blender = proxy == nullptr && CalledByBlender();
    ImageSpec spec = given;
    if (by_blender && IsBellevue(PeekHead(name, nullptr))) {
      real_ = CreateBlenderOverwrite();
    } else if (by_blender && OIIO::Strutil::iends_with(name, ".btga")) {
      KeepBlenderFloats(spec);
      real_ = std::make_unique<Writer>();
    } else if (AsksForBellevue(spec)) {
      real_ = std::make_unique<Writer>();
    } else {
      real_.reset(built_in_());
    }
    const bool ordinary = real_ && OIIO::string_view(real_->format_name()) == kBuiltIn;
    if (ordinary && proxy == nullptr && spec.find_attribute("oiio:ioproxy") == nullptr &&
        OIIO::Filesystem::is_regular(name)) {
      if (!Attempt(*this, [&] { draft_ = std::make_unique<OrdinaryDraft>(name, *this); })) {
        return false;
      }
      proxy = draft_->proxy();
    }
    const bool opened = Call([&](ImageOutput& output) {
      return output.set_ioproxy(proxy) && output.open(name, spec, mode);
    });
    if (real_) {
      m_spec = real_->spec();
    }
    if (!opened && draft_) {
      if (real_) {
        real_->set_ioproxy(nullptr);  // It would take itself for open, and try to finish the file.
      }
      real_.reset(built_in_());
      draft_.reset();
    }
    return opened;
  }
  bool close() override {
    const bool closed = Call([](ImageOutput& output) { return output.close(); });
    const std::unique_ptr<OrdinaryDraft> draft = std::move(draft_);
    return closed && (!draft || Attempt(*this, [&] { draft->Commit(m_spec); }));
  }

  bool write_scanline(int y, int z, TypeDesc format, const void* data, stride_t xstride) override {
    return Write(Rows(y, y + 1), [&](ImageOutput& output) {
      return output.write_scanline(y, z, format, data, xstride);
    });
  }
  bool write_scanlines(int ybegin, int yend, int z, TypeDesc format, const void* data,
                       stride_t xstride, stride_t ystride) override {
    return Write(Rows(ybegin, yend), [&](ImageOutput& output) {
      return output.write_scanlines(ybegin, yend, z, format, data, xstride, ystride);
    });
  }
  bool write_tile(int x, int y, int z, TypeDesc format, const void* data, stride_t xstride,
                  stride_t ystride, stride_t zstride) override {
    return Write({x, x + m_spec.tile_width, y, y + m_spec.tile_height}, [&](ImageOutput& output) {
      return output.write_tile(x, y, z, format, data, xstride, ystride, zstride);
    });
  }
  bool write_tiles(int xbegin, int xend, int ybegin, int yend, int zbegin, int zend,
                   TypeDesc format, const void* data, stride_t xstride, stride_t ystride,
                   stride_t zstride) override {
    return Write({xbegin, xend, ybegin, yend}, [&](ImageOutput& output) {
      return output.write_tiles(xbegin, xend, ybegin, yend, zbegin, zend, format, data, xstride,
                                ystride, zstride);
    });
  }
  bool set_thumbnail(const OIIO::ImageBuf& thumbnail) override {
    return Call([&](ImageOutput& output) { return output.set_thumbnail(thumbnail); });
  }
  bool copy_image(ImageInput* input) override {
    return Write(m_spec.roi(), [&](ImageOutput& output) { return output.copy_image(input); });
  }

 private:
  template <class Function>
  bool Call(const Function& function) {
    return Forward<ImageOutput>(*this, real_.get(), function);
  }

  template <class Function>
  bool Write(const OIIO::ROI& area, const Function& function) {
    const bool written = Call(function);
    if (draft_) {
      draft_->Count(area, m_spec, written);
    }
    return written;
  }

  [[nodiscard]] OIIO::ROI Rows(int begin, int end) const {
    return {m_spec.x, m_spec.x + m_spec.width, begin, end};
  }

  // The built-in writer finishes a file that the application did not close.
  void CloseDraft() {
    if (draft_) {
      close();
    }
  }

  ImageOutput::Creator built_in_;
  std::unique_ptr<OrdinaryDraft> draft_;
  std::unique_ptr<ImageOutput> real_{built_in_()};
};

}  // namespace

ImageOutput* CreateRoutedOutput() {
  return new RoutedOutput([] { return ImageOutput::create(kBuiltIn).release(); });
}

ImageOutput* CreateBlenderOutput(ImageOutput::Creator built_in) {
  return CalledByBlender() ? new RoutedOutput(built_in) : built_in();
}

bool TgaIsRouted() {
  return dynamic_cast<RoutedOutput*>(ImageOutput::create("tga").get()) != nullptr;
}

}  // namespace bellevue::oiio
