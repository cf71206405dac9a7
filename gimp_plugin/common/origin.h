// What an image remembers of the Bellevue file that it was opened from. GIMP has no place for much
// of what a file says, so the loader leaves it in a parasite for the exporter to write back.
#ifndef BELLEVUE_GIMP_ORIGIN_H_
#define BELLEVUE_GIMP_ORIGIN_H_

#include <bellevue/bellevue.hpp>

#include <optional>
#include <string>
#include <string_view>

#include "host.h"

namespace bellevue::gimp {

struct Origin {
  Settings settings;
  bool premultiplied = false;
  bool had_exif = false;
  // Without the Exif and the comment, and with the ICC profile only if GIMP did not keep it.
  Metadata metadata;
  // Digests that tell whether these are still as they were on opening.
  std::string path_digest;
  std::string profile_digest;
  std::string xmp_digest;
  std::string shape_digest;
};

void AttachOrigin(host::Image image, const Origin& origin);
std::optional<Origin> FindOrigin(host::Image image);

std::string Digest(std::string_view data);
std::string PathDigest(const std::string& path);
std::string ShapeDigest(host::Image image);

using Parasite = Owned<GimpParasite, gimp_parasite_free>;

// The text in a parasite, which may be null.
std::string ParasiteText(const Parasite& parasite);
Parasite NewTextParasite(const char* name, const std::string& text);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_ORIGIN_H_
