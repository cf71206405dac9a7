#include "common/choices.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "common/glib_owners.h"

namespace bellevue::gimp {
namespace {

struct Switch {
  const char* name;
  const char* label;
  const char* help;
  bool Choices::*field;
};

constexpr Switch kSwitches[] = {
    {kPremultiplied, "Premultiplied alpha",
     "Store colour multiplied by alpha, which loses the colour under transparent pixels.",
     &Choices::premultiplied},
    {kIncludeExif, "Save Ex_if data", "Save the image's Exif data.", &Choices::include_exif},
    {kIncludeXmp, "Save _XMP data", "Save the image's XMP data.", &Choices::include_xmp},
    {kIncludeColorProfile, "Save color _profile",
     "Save the image's ICC profile. Without it, colours are converted to sRGB.",
     &Choices::include_color_profile},
    {kIncludeComment, "Save co_mment",
     "Save the image's comment, and the other text that came with it, such as the author.",
     &Choices::include_comment}};

// Scripts for GIMP 3 may pass arguments by position, so later options must not move the switches.
constexpr const char* kLastOptionBeforeSwitches = "rgb";

bellevue_option SwitchOption(const char* name, const char* label, const char* help, bool on) {
  return {name, label, help, nullptr, BELLEVUE_OPTION_SWITCH, -1, 0, 1, on ? 1 : 0, 0};
}

std::string Replaced(std::string text, char from, char to) {
  std::replace(text.begin(), text.end(), from, to);
  return text;
}

std::string PropertyName(const char* option) { return Replaced(option, '_', '-'); }

std::vector<Property> ListProperties() {
  std::vector<Property> properties;
  for (const bellevue_option* option : Options()) {
    properties.push_back({PropertyName(option->name), *option});
    if (properties.back().name != kLastOptionBeforeSwitches) {
      continue;
    }
    for (const Switch& each : kSwitches) {
      properties.push_back(
          {each.name, SwitchOption(each.name, each.label, each.help, Choices().*each.field)});
    }
  }
  bellevue_option exact =
      SwitchOption(kExactChannels, "Keep exact",
                   "Channels or layers that a quality leaves exact, with commas between.", false);
  exact.profile = BELLEVUE_PROFILE_MODERN;
  properties.push_back({kExactChannels, exact, false, true});
  bellevue_option lossy_quality = *bellevue_option_find("quality");
  lossy_quality.maximum = kLosslessQuality - 1;
  lossy_quality.default_value = 90;
  properties.push_back({kLossyQuality, lossy_quality, true});
  properties.push_back(
      {kLossless, SwitchOption(kLossless, "L_ossless", "Keep every pixel exactly.", true), true});
  properties.push_back({kShowPreview,
                        SwitchOption(kShowPreview, "Sho_w preview in image window",
                                     "Show the image as the file will hold it.", false),
                        true});
  return properties;
}

bool ParseSwitch(const std::string& name, const std::string& text) {
  for (const char* on : {"1", "yes", "true", "on"}) {
    if (g_ascii_strcasecmp(text.c_str(), on) == 0) {
      return true;
    }
  }
  for (const char* off : {"0", "no", "false", "off"}) {
    if (g_ascii_strcasecmp(text.c_str(), off) == 0) {
      return false;
    }
  }
  throw std::runtime_error(name + " must be yes or no, not \"" + text + "\"");
}

void ParseChoice(const std::string& item, Choices& choices) {
  const size_t equals = item.find('=');
  if (equals == std::string::npos) {
    throw std::runtime_error("the option \"" + item + "\" is not of the form name=value");
  }
  const std::string name = PropertyName(item.substr(0, equals).c_str());
  const std::string value = item.substr(equals + 1);
  if (name == kExactChannels) {
    choices.exact_channels = value;
    return;
  }
  for (const Switch& each : kSwitches) {
    if (name == each.name) {
      choices.*each.field = ParseSwitch(name, value);
      return;
    }
  }
  choices.settings.Parse(Replaced(name, '-', '_').c_str(), value.c_str());
}

}  // namespace

const std::vector<Property>& Properties() {
  static const std::vector<Property> properties = ListProperties();
  return properties;
}

bool ShowsAsLossless(Settings settings) {
  settings.profile = BELLEVUE_PROFILE_MODERN;
  settings.discard_hidden = 0;
  return settings.lossless();
}

Choices ReadConfig(GObject* config) {
  Choices choices;
  for (const bellevue_option* option : Options()) {
    const std::string name = PropertyName(option->name);
    if (option->kind == BELLEVUE_OPTION_CHOICE) {
      gchar* choice = nullptr;
      g_object_get(config, name.c_str(), &choice, nullptr);
      choices.settings.Parse(option->name, TakeString(choice).c_str());
    } else {
      gint value = 0;
      g_object_get(config, name.c_str(), &value, nullptr);
      choices.settings.Set(option->name, value);
    }
  }
  for (const Switch& each : kSwitches) {
    gboolean on = FALSE;
    g_object_get(config, each.name, &on, nullptr);
    choices.*each.field = on != 0;
  }
  gchar* exact = nullptr;
  g_object_get(config, kExactChannels, &exact, nullptr);
  choices.exact_channels = TakeString(exact);
  return choices;
}

void WriteConfig(GObject* config, const Choices& choices) {
  for (const bellevue_option* option : Options()) {
    const std::string name = PropertyName(option->name);
    const gint value = choices.settings.Get(option->name);
    if (option->kind == BELLEVUE_OPTION_CHOICE) {
      g_object_set(config, name.c_str(), option->choices[value], nullptr);
    } else {
      g_object_set(config, name.c_str(), value, nullptr);
    }
  }
  for (const Switch& each : kSwitches) {
    g_object_set(config, each.name, static_cast<gboolean>(choices.*each.field), nullptr);
  }
  g_object_set(config, kExactChannels, choices.exact_channels.c_str(), nullptr);
  const gint quality = choices.settings.quality;
  g_object_set(config, kLossless, static_cast<gboolean>(ShowsAsLossless(choices.settings)),
               nullptr);
  if (quality != kLosslessQuality && choices.settings.max_error == 0) {
    g_object_set(config, kLossyQuality, quality, nullptr);
  }
}

void ParseChoices(const std::string& list, Choices& choices) {
  std::string item;
  bool quoted = false;
  for (const char letter : list + ' ') {
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || (letter != ',' && g_ascii_isspace(letter) == 0)) {
      item += letter;
    } else if (!item.empty()) {
      ParseChoice(std::exchange(item, {}), choices);
    }
  }
  if (quoted) {
    throw std::runtime_error("the options have a quotation mark that is not closed");
  }
}

}  // namespace bellevue::gimp
