// What the user chooses about an export, and the properties through which GIMP's procedures and
// widgets reach it.
#ifndef BELLEVUE_GIMP_CHOICES_H_
#define BELLEVUE_GIMP_CHOICES_H_

#include <glib-object.h>

#include <bellevue/bellevue.hpp>

#include <string>
#include <vector>

namespace bellevue::gimp {

struct Choices {
  Settings settings;
  bool premultiplied = false;
  bool include_exif = true;
  bool include_xmp = true;
  bool include_color_profile = true;
  bool include_comment = true;
  std::string exact_channels;
};

constexpr int kLosslessQuality = 100;

constexpr const char* kMaxError = "max-error";
constexpr const char* kDiscardHidden = "discard-hidden";
constexpr const char* kPremultiplied = "premultiplied";
constexpr const char* kIncludeExif = "include-exif";
constexpr const char* kIncludeXmp = "include-xmp";
constexpr const char* kIncludeColorProfile = "include-color-profile";
constexpr const char* kIncludeComment = "include-comment";
constexpr const char* kExactChannels = "exact-channels";

// The dialog's own. It shows the quality as a check box and a slider that keeps its place.
constexpr const char* kLossless = "lossless";
constexpr const char* kLossyQuality = "lossy-quality";
constexpr const char* kShowPreview = "show-preview";

struct Property {
  std::string name;  // The option's, with hyphens.
  bellevue_option option;
  bool dialog_only = false;
  bool is_text = false;  // Then the option gives only the label and the help.
};

// The codec's options and the plug-in's. A config is a GObject that has them all: an integer or a
// switch as such, and a choice as the string that names it.
const std::vector<Property>& Properties();

// The state of the check box. The profile and the colour under alpha 0 have controls of their own.
bool ShowsAsLossless(Settings settings);

Choices ReadConfig(GObject* config);
void WriteConfig(GObject* config, const Choices& choices);

// Applies a list such as `tune=psnr exact-channels="R,G,B"`. Throws if a name or a value is wrong.
void ParseChoices(const std::string& list, Choices& choices);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_CHOICES_H_
