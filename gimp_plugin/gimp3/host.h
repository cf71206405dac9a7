// What differs between the versions of libgimp, for GIMP 3. gimp2/host.h explains the names.
#ifndef BELLEVUE_GIMP_HOST_H_
#define BELLEVUE_GIMP_HOST_H_

#include <libgimp/gimp.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "common/gexiv2_names.h"
#include "common/glib_owners.h"
#include "common/names.h"

namespace bellevue::gimp::host {

using Image = GimpImage*;
using Layer = GimpLayer*;
using Display = GimpDisplay*;
constexpr std::nullptr_t kNone = nullptr;
constexpr GimpRotationType kClockwise = GIMP_ROTATE_DEGREES90;

// A linear precision stores linear light, whatever the curve of the image's colour profile.
constexpr bool kProfileDescribesStorage = false;

inline GimpItem* Item(Layer layer) { return GIMP_ITEM(layer); }
inline GimpDrawable* Drawable(Layer layer) { return GIMP_DRAWABLE(layer); }

inline GeglRectangle CanvasBounds(Image image) {
  return {0, 0, gimp_image_get_width(image), gimp_image_get_height(image)};
}

inline GeglRectangle LayerBounds(Layer layer) {
  GimpDrawable* drawable = Drawable(layer);
  GeglRectangle bounds{0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
  gimp_drawable_get_offsets(drawable, &bounds.x, &bounds.y);
  return bounds;
}

inline GimpImageBaseType BaseType(Image image) { return gimp_image_get_base_type(image); }

inline GimpPrecision Precision(uint32_t type, bool linear) {
  constexpr std::array kLinear = {GIMP_PRECISION_U8_LINEAR, GIMP_PRECISION_U16_LINEAR,
                                  GIMP_PRECISION_HALF_LINEAR, GIMP_PRECISION_FLOAT_LINEAR,
                                  GIMP_PRECISION_U32_LINEAR};
  constexpr std::array kCurved = {GIMP_PRECISION_U8_NON_LINEAR, GIMP_PRECISION_U16_NON_LINEAR,
                                  GIMP_PRECISION_HALF_NON_LINEAR, GIMP_PRECISION_FLOAT_NON_LINEAR,
                                  GIMP_PRECISION_U32_NON_LINEAR};
  return (linear ? kLinear : kCurved).at(type);
}

inline std::vector<Layer> Layers(Image image) {
  const Owned<Layer, g_free> layers(gimp_image_get_layers(image));
  return {layers.get(), layers.get() + gimp_core_object_array_get_length(
                                           reinterpret_cast<GObject**>(layers.get()))};
}

inline void MergeEffects(Layer layer) { gimp_drawable_merge_filters(Drawable(layer)); }

inline bool ExportsComments() { return gimp_export_comment() != 0; }

inline void NameImage(Image image, const std::string& name) {
  // GIMP takes only the names of XCF files.
  const Object<GFile> file(g_file_new_for_path((name + ".xcf").c_str()));
  gimp_image_set_file(image, file.get());
}

inline std::string SourcePath(Image image) {
  Object<GFile> file(gimp_image_get_imported_file(image));
  if (!file) {
    file.reset(gimp_image_get_file(image));
  }
  return file ? TakeString(g_file_get_path(file.get())) : "";
}

inline void CloseDisplay(Display display) {
  gimp_display_delete(display);
  Display exported = gimp_default_display();
  if (exported != nullptr && gimp_display_is_valid(exported) != 0) {
    gimp_display_present(exported);
  }
}

// GIMP itself acts on the orientation, once the loader has returned.
inline void AttachMetadata(Image image, GimpMetadata* metadata, bool /*interactive*/) {
  gimp_image_set_metadata(image, metadata);
}

inline std::string WriteXmp(Image image, GimpMetadata* metadata) {
  const Object<GimpMetadata> filtered(gimp_image_metadata_save_filter(
      image, kMimeType, metadata, GIMP_METADATA_SAVE_XMP, nullptr, nullptr));
  if (!filtered) {
    return {};
  }
  return TakeString(gexiv2_metadata_try_generate_xmp_packet(GEXIV2_METADATA(filtered.get()),
                                                            GEXIV2_USE_COMPACT_FORMAT, 0, nullptr));
}

}  // namespace bellevue::gimp::host

#endif  // BELLEVUE_GIMP_HOST_H_
