// Opening files. Failures are thrown, with the cause as a sentence.
#ifndef BELLEVUE_GIMP_LOAD_H_
#define BELLEVUE_GIMP_LOAD_H_

#include <string>

#include "host.h"

namespace bellevue::gimp {

host::Image Load(const std::string& path, bool interactive);

struct Thumbnail {
  host::Image image;
  // Of the full image.
  int width;
  int height;
  GimpImageType type;
};

Thumbnail LoadThumbnail(const std::string& path, int size);

// An ordinary TGA whose ID text begins with the signature. GIMP's magic cannot tell it from ours,
// so the loader must hand it on.
bool IsLookalikeTga(const std::string& path);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_LOAD_H_
