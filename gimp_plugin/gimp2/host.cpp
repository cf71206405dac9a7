#include "host.h"

#include <gexiv2/gexiv2.h>
#include <glib/gstdio.h>
#include <libgimp/gimpui.h>

#include "common/names.h"

namespace bellevue::gimp::host {

void AttachMetadata(Image image, GimpMetadata* metadata, bool interactive) {
  const bool asks =
      interactive && gexiv2_metadata_try_get_orientation(GEXIV2_METADATA(metadata), nullptr) >
                         GEXIV2_ORIENTATION_NORMAL;
  if (asks) {
    gimp_ui_init(kPlugIn, FALSE);
  }
  gimp_image_metadata_load_finish(image, kMimeType, metadata, GIMP_METADATA_LOAD_ORIENTATION,
                                  static_cast<gboolean>(asks));
}

// GIMP rebuilds XMP's nested structures only while it writes them into a file that Exiv2 knows, so
// they pass through a PNG of one pixel.
std::string WriteXmp(Image image, GimpMetadata* metadata) {
  std::string path = TakeString(g_build_filename(g_get_tmp_dir(), "bellevue-XXXXXX.png", nullptr));
  const int descriptor = g_mkstemp(path.data());
  if (descriptor < 0) {
    return {};
  }
  g_close(descriptor, nullptr);
  const Object<GFile> file(g_file_new_for_path(path.c_str()));
  const Object<GdkPixbuf> pixel(gdk_pixbuf_new(GDK_COLORSPACE_RGB, FALSE, 8, 1, 1));
  gdk_pixbuf_fill(pixel.get(), 0);
  Object<GimpMetadata> written;
  if (gdk_pixbuf_save(pixel.get(), path.c_str(), "png", nullptr, nullptr) != 0 &&
      gimp_image_metadata_save_finish(image, kMimeType, metadata, GIMP_METADATA_SAVE_XMP,
                                      file.get(), nullptr) != 0) {
    written.reset(gimp_metadata_load_from_file(file.get(), nullptr));
  }
  g_unlink(path.c_str());
  if (!written) {
    return {};
  }
  return TakeString(gexiv2_metadata_try_generate_xmp_packet(GEXIV2_METADATA(written.get()),
                                                            GEXIV2_USE_COMPACT_FORMAT, 0, nullptr));
}

}  // namespace bellevue::gimp::host
