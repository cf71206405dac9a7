#include <bellevue/colour.hpp>

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "attributes.h"
#include "blender.h"
#include "channels.h"
#include "options.h"
#include "reader.h"
#include "routing.h"
#include "streams.h"
#include "threads.h"

// The built-in DPX format has no second name by which to reach it. These are null if OpenImageIO
// hides them.
#ifdef __linux__
OIIO_NAMESPACE_BEGIN
[[gnu::weak]] OIIO_EXPORT ImageInput* dpx_input_imageio_create();
[[gnu::weak]] OIIO_EXPORT ImageOutput* dpx_output_imageio_create();
OIIO_NAMESPACE_END
#endif

namespace bellevue::oiio {
namespace {

using OIIO::ImageInput;
using OIIO::ImageSpec;

// Blender tries them in this order, from memory. Cycles then reads the file by its name, and
// takes the colour space that the loader chose.
enum class Loader {
  kTga,  // 8 bits are sRGB and more are linear. Alpha is straight.
  kDpx,  // All is linear. Alpha is premultiplied.
  kTiff  // All is sRGB. Alpha is straight, but in four channels of 16 bits.
};

// The one for which the TGA loader has just declined a file.
thread_local Loader awaited_loader = Loader::kTga;
bool tiff_is_claimed = false;
bool dpx_is_claimed = false;

class BlenderInput final : public OwnInput {
 public:
  using ImageInput::read_native_scanlines;
  using OwnInput::open;

  explicit BlenderInput(Loader loader) : loader_(loader) {}

  [[nodiscard]] int supports(OIIO::string_view feature) const override {
    return feature == "ioproxy";
  }

  bool open(const std::string& name, ImageSpec& spec, const ImageSpec& config) override {
    ioproxy_retrieve_from_config(config);
    IOProxy* proxy = ioproxy();
    close();
    bool opened = false;
    if (IsBellevue(PeekHead(name, proxy))) {
      Try([&] { opened = Load(name, proxy, config); });
    }
    spec = m_spec;
    return opened;
  }
  bool close() override {
    decoder_.reset();
    source_.reset();
    ioproxy_clear();
    return true;
  }

  bool read_native_scanline(int subimage, int level, int y, int z, void* data) override {
    return read_native_scanlines(subimage, level, y, y + 1, z, data);
  }
  bool read_native_scanlines(int subimage, int level, int ybegin, int yend, int /*z*/,
                             void* data) override {
    const lock_guard guard(*this);
    return decoder_ && seek_subimage(subimage, level) && Try([&] {
             decoder_->ReadRows(ybegin, std::min(yend, m_spec.height) - ybegin, data);
             if ((decoder_->effects() &
                  (BELLEVUE_EFFECT_LIGHT_HIDDEN | BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA)) != 0) {
               TellBlenderUser(subject_ +
                               " has colour brighter than its alpha, which Blender can keep only "
                               "in a linear image of 16 bits or more");
             }
           });
  }

 private:
  template <class Work>
  bool Try(const Work& work) {
    const bool done = Attempt(*this, work);
    if (!done) {
      std::fprintf(stderr, "%s\n", geterror(false).c_str());
    }
    return done;
  }

  // False if the file is for a later loader.
  bool Load(const std::string& name, IOProxy* proxy, const ImageSpec& config) {
    if (!tiff_is_claimed) {
      TellBlenderUser("Blender shows these files right only when started by bellevue-oiio");
    }
    Context context = ThreadedContext(threads());
    context.frames = 1;
    Decoder& decoder = decoder_.emplace(source_.emplace(name, proxy).OpenDecoder(context));
    const Metadata metadata = decoder.metadata();
    Look look;
    look.layout = BELLEVUE_LAYOUT_OWN;
    look.type = BELLEVUE_TYPE_OWN;
    look.alpha = BELLEVUE_ALPHA_AS_STORED;
    look.curve = BELLEVUE_CURVE_AS_STORED;
    const Picture stored = decoder.Show(look);
    subject_ = name.empty()
                   ? OIIO::Strutil::fmt::format("an image of {}x{}", stored.width, stored.height)
                   : name;

    const bool floating = stored.type == BELLEVUE_HALF || stored.type == BELLEVUE_FLOAT;
    const Colorimetry color = ColorimetryOf(metadata, floating);
    const bool linear =
        stored.type != BELLEVUE_UINT8 &&
        (color.transfer == Transfer::kUnknown ? floating : color.transfer == Transfer::kLinear);
    const bool premultiplied = stored.channel_count % 2 == 0 && stored.premultiplied != 0;
    if (name.empty()) {
      const Loader right = stored.type == BELLEVUE_UINT8               ? Loader::kTga
                           : !linear && tiff_is_claimed                ? Loader::kTiff
                           : linear && premultiplied && dpx_is_claimed ? Loader::kDpx
                                                                       : Loader::kTga;
      if (loader_ != right) {
        awaited_loader = right;
        return false;
      }
      look.alpha = loader_ == Loader::kDpx ? BELLEVUE_ALPHA_AS_STORED : BELLEVUE_ALPHA_STRAIGHT;
      look.type = loader_ == Loader::kTiff ? uint32_t{BELLEVUE_FLOAT} : stored.type;
      TellOfColor(metadata, color, linear);
      TellOfChannels(decoder.named_frame(), stored);
      if (premultiplied && stored.channel_count == 2) {
        TellBlenderUser(subject_ +
                        " is premultiplied grey: Cycles shows the grey of clear pixels, which such "
                        "a file has lost");
      }
    } else if (config.get_int_attribute(kUnassociatedAlpha) == 0) {
      look.alpha = BELLEVUE_ALPHA_PREMULTIPLIED;
    } else if (!linear && (AlphaExponentOf(metadata) != 1 || stored.channel_count == 2)) {
      look.alpha = BELLEVUE_ALPHA_STRAIGHT;  // As from a PNG. Cycles multiplies as it sees fit.
    }
    Describe(decoder.Show(look), decoder.frame(), metadata);
    return true;
  }

  void Describe(const Picture& picture, const Frame& whole, const Metadata& metadata) {
    const Frame shown =
        ColorFrame(picture.width, picture.height, picture.channel_count, picture.type);
    CheckHostLimits(shown);
    m_spec = BareSpec(shown, {});
    m_spec.extra_attribs = SpecFor(whole, metadata).extra_attribs;
    if (m_spec.alpha_channel >= 0 && picture.premultiplied == 0) {
      m_spec.attribute(kUnassociatedAlpha, 1);
    }
  }

  void TellOfColor(const Metadata& metadata, const Colorimetry& color, bool linear) const {
    const bool like_srgb = color.transfer == Transfer::kSrgb || std::abs(color.gamma - 2.2) < 0.05;
    if (color.known && color.chromaticities == kRec709Chromaticities && (linear || like_srgb)) {
      return;
    }
    const std::string& name = metadata.color_space;
    TellBlenderUser("Blender takes " + subject_ + " for " + (linear ? "linear Rec.709" : "sRGB") +
                    ", but its colour space is " + (name.empty() ? "another" : name) +
                    ": set the image's Color Space");
  }

  void TellOfChannels(const Frame& whole, const Picture& picture) const {
    std::vector<std::string> names;
    for (uint32_t c = 0; c < picture.source_count; ++c) {
      names.push_back(whole.channels[picture.sources[c]].name);
    }
    if (names.size() < whole.channels.size()) {
      TellBlenderUser(OIIO::Strutil::fmt::format(
          "{} has {} channels, of which Blender gets {}: it reads passes from OpenEXR alone",
          subject_, whole.channels.size(), OIIO::Strutil::join(names, ", ")));
    }
  }

  Loader loader_;
  std::string subject_;
  std::optional<Source> source_;
  std::optional<Decoder> decoder_;
};

ImageInput* CreateForLoader(Loader loader, ImageInput::Creator built_in) {
  if (awaited_loader != loader) {
    return built_in();
  }
  awaited_loader = Loader::kTga;
  return new BlenderInput(loader);
}

}  // namespace

std::unique_ptr<ImageInput> CreateBlenderInput() {
  return std::make_unique<BlenderInput>(Loader::kTga);
}

void ClaimBlenderLoaders() {
  static const char* tiff[] = {"tif", nullptr};
  OIIO::declare_imageio_format(
      "tif",
      [] {
        return CreateForLoader(Loader::kTiff, [] { return ImageInput::create("tiff").release(); });
      },
      tiff,
      [] {
        return CreateBlenderOutput([] { return OIIO::ImageOutput::create("tiff").release(); });
      },
      tiff, nullptr);
  tiff_is_claimed = true;
#ifdef __linux__
  static const char* dpx[] = {"dpx", nullptr};
  if (&OIIO::dpx_input_imageio_create != nullptr && &OIIO::dpx_output_imageio_create != nullptr) {
    OIIO::declare_imageio_format(
        "dpx", [] { return CreateForLoader(Loader::kDpx, OIIO::dpx_input_imageio_create); }, dpx,
        [] { return CreateBlenderOutput(OIIO::dpx_output_imageio_create); }, dpx, nullptr);
    dpx_is_claimed = true;
  }
#endif
}

}  // namespace bellevue::oiio
