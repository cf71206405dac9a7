// What differs between the versions of libgimp, for GIMP 2.10. gimp3/host.h has the same names.
#ifndef BELLEVUE_GIMP_HOST_H_
#define BELLEVUE_GIMP_HOST_H_

#include <libgimp/gimp.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "common/glib_owners.h"

namespace bellevue::gimp::host {

using Image = gint32;
using Layer = gint32;
using Display = gint32;
constexpr gint32 kNone = -1;
constexpr GimpRotationType kClockwise = GIMP_ROTATE_90;

// Stored samples are in the terms of the image's colour profile, whatever the precision says.
constexpr bool kProfileDescribesStorage = true;

inline gint32 Item(Layer layer) { return layer; }
inline gint32 Drawable(Layer layer) { return layer; }

inline GeglRectangle CanvasBounds(Image image) {
  return {0, 0, gimp_image_width(image), gimp_image_height(image)};
}

inline GeglRectangle LayerBounds(Layer layer) {
  GeglRectangle bounds{0, 0, gimp_drawable_width(layer), gimp_drawable_height(layer)};
  gimp_drawable_offsets(layer, &bounds.x, &bounds.y);
  return bounds;
}

inline GimpImageBaseType BaseType(Image image) { return gimp_image_base_type(image); }

// For one of Bellevue's sample types.
inline GimpPrecision Precision(uint32_t type, bool linear) {
  constexpr std::array kLinear = {GIMP_PRECISION_U8_LINEAR, GIMP_PRECISION_U16_LINEAR,
                                  GIMP_PRECISION_HALF_LINEAR, GIMP_PRECISION_FLOAT_LINEAR,
                                  GIMP_PRECISION_U32_LINEAR};
  constexpr std::array kCurved = {GIMP_PRECISION_U8_GAMMA, GIMP_PRECISION_U16_GAMMA,
                                  GIMP_PRECISION_HALF_GAMMA, GIMP_PRECISION_FLOAT_GAMMA,
                                  GIMP_PRECISION_U32_GAMMA};
  return (linear ? kLinear : kCurved).at(type);
}

// The top level, from the top down.
inline std::vector<Layer> Layers(Image image) {
  gint count = 0;
  const Owned<gint, g_free> layers(gimp_image_get_layers(image, &count));
  return {layers.get(), layers.get() + count};
}

// Layer effects came with GIMP 3.
inline void MergeEffects(Layer /*layer*/) {}

// 2.10 has no preference for this.
inline bool ExportsComments() { return true; }

inline void NameImage(Image image, const std::string& name) {
  gimp_image_set_filename(image, name.c_str());
}

// The file that the image was imported from, or else last written to; "" if there is none.
inline std::string SourcePath(Image image) {
  std::string uri = TakeString(gimp_image_get_imported_uri(image));
  uri = uri.empty() ? TakeString(gimp_image_get_uri(image)) : uri;
  return TakeString(g_filename_from_uri(uri.c_str(), nullptr, nullptr));
}

inline void CloseDisplay(Display display) { gimp_display_delete(display); }

// Gives a new image its metadata, and acts on the orientation as GIMP's own loaders do.
void AttachMetadata(Image image, GimpMetadata* metadata, bool interactive);

// The XMP packet that GIMP's own exporters would write, or nothing if they could not.
std::string WriteXmp(Image image, GimpMetadata* metadata);

}  // namespace bellevue::gimp::host

#endif  // BELLEVUE_GIMP_HOST_H_
