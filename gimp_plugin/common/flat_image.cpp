#include "common/flat_image.h"

#include <bellevue/channels.hpp>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <stdexcept>

#include "common/colour.h"
#include "common/metadata.h"
#include "common/overwrite.h"
#include "common/source_file.h"

namespace bellevue::gimp {
namespace {

using host::Drawable;
using host::Item;

bool CoversCanvas(host::Image image, host::Layer layer) {
  const GeglRectangle canvas = host::CanvasBounds(image);
  const GeglRectangle bounds = host::LayerBounds(layer);
  return gegl_rectangle_contains(&bounds, &canvas) != 0;
}

std::vector<host::Layer> VisibleLayers(host::Image image) {
  std::vector<host::Layer> layers = host::Layers(image);
  std::erase_if(layers, [](host::Layer layer) { return gimp_item_get_visible(Item(layer)) == 0; });
  return layers;
}

bool LooksAsStored(host::Layer layer) {
  return gimp_item_is_group(Item(layer)) == 0 && gimp_layer_get_opacity(layer) >= 100 &&
         gimp_layer_get_mode(layer) != GIMP_LAYER_MODE_DISSOLVE;
}

// Compositing would lose the colour under transparent pixels, so a lone layer is spared it.
host::Layer KeepLayer(host::Image image, host::Layer layer) {
  gimp_item_set_lock_content(Item(layer), FALSE);
  gimp_item_set_lock_position(Item(layer), FALSE);
  gimp_layer_set_lock_alpha(layer, FALSE);
  const bool masked =
      gimp_layer_get_mask(layer) != host::kNone && gimp_layer_get_apply_mask(layer) != 0;
  if (masked || !CoversCanvas(image, layer)) {
    gimp_layer_add_alpha(layer);
  }
  host::MergeEffects(layer);
  if (masked) {
    gimp_layer_remove_mask(layer, GIMP_MASK_APPLY);
  }
  return layer;
}

host::Layer MergeLayers(host::Image image) {
  // GIMP leaves a lone layer as it is, so this one, which is clear, sees to it that there are two.
  const GeglRectangle canvas = host::CanvasBounds(image);
  const GimpImageType type =
      host::BaseType(image) == GIMP_GRAY ? GIMP_GRAYA_IMAGE : GIMP_RGBA_IMAGE;
  host::Layer clear =
      gimp_layer_new(image, "", canvas.width, canvas.height, type, 100, GIMP_LAYER_MODE_NORMAL);
  gimp_image_insert_layer(image, clear, host::kNone, 0);
  return gimp_image_merge_visible_layers(image, GIMP_CLIP_TO_IMAGE);
}

uint32_t TypeToStore(const Babl* storage) {
  const std::string name = babl_get_name(babl_format_get_type(storage, 0));
  return name == "u8"                          ? BELLEVUE_UINT8
         : name == "half"                      ? BELLEVUE_HALF
         : name == "float" || name == "double" ? BELLEVUE_FLOAT
                                               : BELLEVUE_UINT16;
}

}  // namespace

bool Encoding::HasSamplesOf(const Encoding& other) const {
  return layout.type == other.layout.type && layout.premultiplied == other.layout.premultiplied &&
         linear == other.linear && convert_to_srgb == other.convert_to_srgb;
}

FlatImage::FlatImage(host::Image image, const std::string& target)
    : copy_(gimp_image_duplicate(image)),
      hidden_in_target_(HiddenChannelsAt(target)),
      profile_(gimp_image_get_color_profile(image)),
      origin_(FindOrigin(image).value_or(Origin{})),
      colors_as_opened_(origin_.profile_digest == ProfileDigest(image)) {
  const GeglRectangle canvas = host::CanvasBounds(image);
  if (std::max(canvas.width, canvas.height) > BELLEVUE_MAX_SIDE) {
    throw std::runtime_error("a Bellevue image has at most " + std::to_string(BELLEVUE_MAX_SIDE) +
                             " pixels a side");
  }
  if (host::Layer floating = gimp_image_get_floating_sel(copy()); floating != host::kNone) {
    gimp_floating_sel_anchor(floating);
  }
  gimp_selection_none(copy());
  if (host::BaseType(copy()) == GIMP_INDEXED) {
    gimp_image_convert_rgb(copy());
  }

  const std::vector<host::Layer> visible = VisibleLayers(copy());
  const bool lone = visible.size() == 1 && LooksAsStored(visible.front());
  const bool on_background =
      !visible.empty() && gimp_drawable_has_alpha(Drawable(visible.back())) == 0;
  layer_ = lone ? KeepLayer(copy(), visible.front()) : MergeLayers(copy());
  if (layer_ == host::kNone) {
    throw std::runtime_error("GIMP could not merge the layers");
  }

  storage_ = gimp_drawable_get_format(Drawable(layer_));
  linear_storage_ = (babl_get_model_flags(storage_) & BABL_MODEL_FLAG_LINEAR) != 0;
  const int channels = babl_format_get_n_components(storage_);
  layout_ = Layout(canvas.width, canvas.height, channels, TypeToStore(storage_));
  // Merging adds alpha, which a picture with a caption on top has no use for.
  if (!lone && on_background && layout_.has_alpha() && IsOpaque()) {
    --layout_.channels;
  }
  opened_frame_ = OpenedFrame::Find(image, layout_, target);
  if (opened_frame_ && opened_frame_->channels().layout.type == BELLEVUE_UINT32 &&
      babl_format_get_type(storage_, 0) == babl_type("u32")) {
    layout_.SetType(BELLEVUE_UINT32);
  }
  FindColor(image);
  if (origin_.profile_digest.empty() && HasMadeUpResolution(image)) {
    gimp_image_set_resolution(copy(), kAssumedPerInch, kAssumedPerInch);
  }
}

void FlatImage::FindColor(host::Image image) {
  if (colors_as_opened_) {
    CopyColor(origin_.metadata, color_);
    const Object<GimpColorProfile> implied = ImpliedProfile(color_, layout_.channels < 3);
    profile_is_implied_ =
        profile_ && implied && gimp_color_profile_is_equal(profile_.get(), implied.get()) != 0;
  } else if (origin_.profile_digest.empty()) {
    const Metadata source = SourceColor(image, linear_storage_, profile_ != nullptr);
    profile_is_implied_ = profile_ && IsMadeFromPng(profile_.get()) && GammaOf(source) > 0;
    if (!profile_ || profile_is_implied_) {
      CopyColor(source, color_);
    } else {
      CopyAttachment(source, BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE, color_);
    }
  }
}

bool FlatImage::ProfileTakesLinearSamples() const {
  return linear_storage_ &&
         (host::kProfileDescribesStorage || gimp_color_profile_is_linear(profile_.get()) != 0);
}

std::vector<std::string> FlatImage::DroppedChannels(bool merges_opened_frame) const {
  std::vector<std::string> dropped = hidden_in_target_;
  if (opened_frame_ && merges_opened_frame) {
    for (const std::string& kept : opened_frame_->HiddenNames()) {
      std::erase(dropped, kept);
    }
  }
  return dropped;
}

Encoding FlatImage::ChooseEncoding(const Choices& choices) const {
  const bool holds_frames =
      choices.settings.profile == BELLEVUE_PROFILE_MODERN && choices.settings.format_version != 1;
  if (!holds_frames && !layout_.has_8_or_16_bits()) {
    throw std::runtime_error(
        "the classic profile and format version 1 cannot hold this precision: convert the image "
        "to 8- or 16-bit integers first");
  }
  Encoding encoding;
  encoding.merges_opened_frame = opened_frame_ && (holds_frames || opened_frame_->fits_format_1());
  Metadata& color = encoding.color;
  if (profile_is_implied_) {
    encoding.linear = ProfileTakesLinearSamples();
  } else if (profile_ && choices.include_color_profile) {
    gsize size = 0;
    const guint8* icc = gimp_color_profile_get_icc_profile(profile_.get(), &size);
    color.icc.assign(icc, icc + size);
    encoding.linear = ProfileTakesLinearSamples();
  } else if (profile_) {
    encoding.convert_to_srgb = true;
  } else if (colors_as_opened_ || layout_.floating()) {
    // Most programs take a TGA for sRGB, so integers are linear light only if they came as such.
    encoding.linear = linear_storage_;
  }
  // The file's own profile, which GIMP could not use.
  if (colors_as_opened_ && color.icc.empty() && choices.include_color_profile) {
    color.icc = origin_.metadata.icc;
  }
  if (!encoding.convert_to_srgb) {
    CopyColor(color_, color);
  }
  if (encoding.linear && color.icc.empty() && color.color_space.empty() && !IsLinearLight(color)) {
    color.color_space = "Linear";
  }
  if (!encoding.linear && layout_.floating() && StatesNoCurve(color)) {
    color.color_space = "sRGB";
  }

  encoding.layout = layout_;
  // A frame has one kind of alpha for all its layers.
  const bool premultiplied = encoding.merges_opened_frame ? opened_frame_->premultiplied()
                                                          : choices.premultiplied && has_alpha();
  encoding.layout.premultiplied = premultiplied ? 1 : 0;
  if (encoding.layout.premultiplied != 0 && origin_.premultiplied && colors_as_opened_) {
    CopyText(origin_.metadata, BELLEVUE_TEXT_ALPHA_EXPONENT, color);
  }
  if (choices.settings.profile == BELLEVUE_PROFILE_CLASSIC) {
    encoding.layout.SetType(BELLEVUE_UINT8);
  } else if (encoding.linear != linear_storage_ && layout_.type == BELLEVUE_UINT8) {
    encoding.layout.SetType(BELLEVUE_UINT16);  // A change of curve at 8 bits would merge levels.
  }
  return encoding;
}

Frame FlatImage::WholeFrame(const Encoding& encoding, const Choices& choices) const {
  Frame frame = encoding.merges_opened_frame ? opened_frame_->Merged(encoding.layout)
                                             : encoding.layout.ToFrame();
  MarkChannels(frame, "", choices.exact_channels);
  return frame;
}

Frame FlatImage::ShownFrame(const Encoding& encoding, const Choices& choices) const {
  const Frame whole = WholeFrame(encoding, choices);
  Frame shown = encoding.layout.ToFrame();
  for (size_t c = 0; c < shown.channels.size(); ++c) {
    const size_t place =
        encoding.merges_opened_frame ? opened_frame_->Places(encoding.layout)[c] : c;
    shown.channels[c].exact = whole.channels[place].exact;
  }
  return shown;
}

std::string FlatImage::LossyLayersLine(const Choices& choices) const {
  const Encoding encoding = ChooseEncoding(choices);
  if (!encoding.merges_opened_frame || opened_frame_->channels().hidden.empty()) {
    return {};
  }
  const std::vector<std::string> layers =
      LossyLayers(WholeFrame(encoding, choices), choices.settings);
  return layers.empty() ? "" : "Lossy: " + ListOfNames(layers, layers.size());
}

void FlatImage::ReadRows(const Encoding& encoding, uint32_t first_row, uint32_t row_count,
                         uint8_t* rows) const {
  const char* type = encoding.layout.babl_type_name();
  if (encoding.convert_to_srgb) {
    const Babl* from = Format(ProfileTakesLinearSamples(), "float", storage_);
    const Babl* to = Format(false, type, nullptr);
    const Object<GimpColorProfile> srgb(layout_.channels < 3
                                            ? gimp_color_profile_new_d65_gray_srgb_trc()
                                            : gimp_color_profile_new_rgb_srgb());
    const Object<GimpColorTransform> transform(gimp_color_transform_new(
        profile_.get(), from, srgb.get(), to, GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC,
        GIMP_COLOR_TRANSFORM_FLAGS_BLACK_POINT_COMPENSATION));
    if (!transform) {
      throw std::runtime_error("the colour profile cannot be converted to sRGB: save it instead");
    }
    const size_t pixel_count = size_t{layout_.width} * row_count;
    std::vector<float> samples(pixel_count * layout_.channels);
    Read(from, first_row, row_count, samples.data());
    gimp_color_transform_process_pixels(transform.get(), from, samples.data(), to, rows,
                                        pixel_count);
  } else {
    Read(Format(encoding.linear, type, storage_), first_row, row_count, rows);
  }
  if (encoding.layout.premultiplied != 0) {
    ConvertAlpha(encoding.layout, encoding.color, BELLEVUE_ALPHA_PREMULTIPLIED, rows, row_count);
  }
}

const Babl* FlatImage::Format(bool linear, const char* type, const Babl* space) const {
  constexpr const char* kLinearModels[] = {"Y ", "YA ", "RGB ", "RGBA "};
  constexpr const char* kCurvedModels[] = {"Y' ", "Y'A ", "R'G'B' ", "R'G'B'A "};
  const std::string model = (linear ? kLinearModels : kCurvedModels)[layout_.channels - 1];
  return babl_format_with_space((model + type).c_str(), space);
}

void FlatImage::Read(const Babl* format, uint32_t first_row, uint32_t row_count, void* rows) const {
  // A buffer for each call, so that this process keeps no tiles. Outside the layer it reads as 0.
  const Object<GeglBuffer> buffer(gimp_drawable_get_buffer(Drawable(layer_)));
  if (!buffer) {
    throw std::runtime_error("the image was closed");
  }
  const GeglRectangle bounds = host::LayerBounds(layer_);
  const GeglRectangle band{-bounds.x, static_cast<gint>(first_row) - bounds.y,
                           static_cast<gint>(layout_.width), static_cast<gint>(row_count)};
  gegl_buffer_get(buffer.get(), &band, 1, format, rows, GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
}

bool FlatImage::IsOpaque() const {
  const Babl* format = Format(linear_storage_, "u16", storage_);
  const uint32_t band_rows = BandRows(layout_);
  std::vector<uint16_t> band;
  for (uint32_t row = 0; row < layout_.height; row += band_rows) {
    const uint32_t count = std::min(band_rows, layout_.height - row);
    band.resize(size_t{layout_.width} * count * layout_.channels);
    Read(format, row, count, band.data());
    for (size_t alpha = layout_.channels - 1; alpha < band.size(); alpha += layout_.channels) {
      if (band[alpha] != UINT16_MAX) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace bellevue::gimp
