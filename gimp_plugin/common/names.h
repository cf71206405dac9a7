// What both front ends register with GIMP.
#ifndef BELLEVUE_GIMP_NAMES_H_
#define BELLEVUE_GIMP_NAMES_H_

namespace bellevue::gimp {

constexpr const char* kPlugIn = "file-bellevue";
constexpr const char* kFormatName = "Bellevue";
constexpr const char* kFileTypeLabel = "Bellevue image";
constexpr const char* kAuthors = "The Bellevue authors";
constexpr const char* kYear = "2026";
constexpr const char* kMimeType = "image/x-bellevue";
constexpr const char* kTgaMimeType = "image/x-tga";
constexpr const char* kExtensions = "btga,tga";
constexpr const char* kImageTypes = "RGB*, GRAY*, INDEXED*";

// The longest match wins and the TGA footer scores 18 bytes, so the signature is matched thrice.
constexpr const char* kMagic =
    R"(18&,string,BELLEVUE\0,18&,string,BELLEVUE\0,18,string,BELLEVUE\0)";

// Among procedures for one extension the lowest number wins, and GIMP's own have 0.
constexpr int kAfterGimpsOwn = 1;
constexpr int kBeforeGimpsOwn = -1;

struct Documentation {
  const char* procedure;
  const char* blurb;
  const char* help;
};

constexpr Documentation kLoad{"file-bellevue-load", "Opens a Bellevue image",
                              "Opens a Bellevue image, whether it is named .tga or .btga."};
constexpr Documentation kThumbnail{
    "file-bellevue-load-thumb", "Opens a Bellevue image at a reduced size",
    "Decodes the smallest of the sizes 1/2, 1/4 and so on that is not under the size given."};
constexpr const char* kExportBlurb = "Exports a Bellevue image";
constexpr const char* kExportHelp =
    "Exports the visible layers as a Bellevue image, lossless unless a quality is given.";
constexpr Documentation kRoute{
    "file-bellevue-route-tga", "Exports a .tga in the format that it already has",
    "Writes Bellevue over a Bellevue file, with that file's settings, and hands every other file "
    "to GIMP's own TGA exporter."};

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_NAMES_H_
