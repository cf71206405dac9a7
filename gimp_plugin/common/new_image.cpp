#include "common/new_image.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <stdexcept>
#include <string_view>

#include "common/colour.h"
#include "common/origin.h"

namespace bellevue::gimp {

OwnedImage::OwnedImage(host::Image image) : image_(image) {
  if (image == host::kNone) {
    throw std::runtime_error("GIMP could not create an image");
  }
  gimp_image_undo_disable(image);
}

OwnedImage::~OwnedImage() {
  if (owned_) {
    gimp_image_delete(image_);
  }
}

NewImage::NewImage(const Layout& layout, const Metadata& metadata, const char* layer_name)
    : layout_(layout), image_(Create(metadata)) {
  layer_ = gimp_layer_new(image(), layer_name, static_cast<gint>(layout.width),
                          static_cast<gint>(layout.height), LayerType(layout), 100,
                          gimp_image_get_default_new_layer_mode(image()));
  if (layer_ == host::kNone || gimp_image_insert_layer(image(), layer_, host::kNone, 0) == 0) {
    throw std::runtime_error("GIMP could not create a layer");
  }
}

host::Image NewImage::Create(const Metadata& metadata) {
  const bool gray = layout_.channels < 3;
  Object<GimpColorProfile> profile;
  if (!metadata.icc.empty()) {
    ErrorSlot error;
    profile.reset(gimp_color_profile_new_from_icc_profile(metadata.icc.data(), metadata.icc.size(),
                                                          error.out()));
    if (!profile) {
      profile_problem_ = error.message();
    } else if ((gray ? gimp_color_profile_is_gray : gimp_color_profile_is_rgb)(profile.get()) ==
               0) {
      profile_problem_ = gray ? "it is not for grey images" : "it is not for RGB images";
      profile.reset();
    }
  }
  if (!profile) {
    profile = ImpliedProfile(metadata, gray);
  }
  const bool linear =
      profile ? gimp_color_profile_is_linear(profile.get()) != 0 : IsLinearLight(metadata);
  host::Image created = gimp_image_new_with_precision(
      static_cast<gint>(layout_.width), static_cast<gint>(layout_.height),
      gray ? GIMP_GRAY : GIMP_RGB, host::Precision(layout_.type, linear));
  if (created != host::kNone && profile) {
    gimp_image_set_color_profile(created, profile.get());
  }
  return created;
}

void NewImage::WriteRows(uint32_t first_row, uint32_t row_count, const uint8_t* rows) {
  // A buffer for each call: it sends its tiles when it goes, so this process holds none for long.
  const Object<GeglBuffer> buffer(gimp_drawable_get_buffer(host::Drawable(layer_)));
  if (!buffer) {
    throw std::runtime_error("the image was closed");
  }
  const GeglRectangle band{0, static_cast<gint>(first_row), static_cast<gint>(layout_.width),
                           static_cast<gint>(row_count)};
  gegl_buffer_set(buffer.get(), &band, 0, nullptr, rows, GEGL_AUTO_ROWSTRIDE);
  gegl_buffer_flush(buffer.get());
}

GimpImageType LayerType(const Image& layout) {
  constexpr GimpImageType kTypes[] = {GIMP_GRAY_IMAGE, GIMP_GRAYA_IMAGE, GIMP_RGB_IMAGE,
                                      GIMP_RGBA_IMAGE};
  return kTypes[layout.channels - 1];
}

uint32_t BandRows(const Image& layout) {
  constexpr uint32_t kBandPixels = 1 << 20;
  const uint32_t tile_rows = gimp_tile_height();
  return tile_rows * std::max(1U, kBandPixels / (tile_rows * layout.width));
}

std::string ProfileDigest(host::Image image) {
  const Object<GimpColorProfile> profile(gimp_image_get_effective_color_profile(image));
  gsize size = 0;
  const guint8* icc = gimp_color_profile_get_icc_profile(profile.get(), &size);
  // GIMP makes its built-in profiles anew at each start, with the time in the header.
  constexpr size_t kHeaderSize = 128;
  return Digest(std::string_view(reinterpret_cast<const char*>(icc), size).substr(kHeaderSize));
}

}  // namespace bellevue::gimp
