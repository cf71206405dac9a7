// What a file's metadata says of its colours, worked out once for every host. docs/metadata.md is
// the manual. For C++17 and later.
#ifndef BELLEVUE_COLOUR_HPP_
#define BELLEVUE_COLOUR_HPP_

#include <bellevue/attributes.hpp>
#include <bellevue/values.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bellevue {

enum class Transfer { kUnknown, kLinear, kSrgb, kGamma, kRec709, kPq, kHlg };

// x and y of white, red, green and blue. A primary's y may be 0 or less, as in XYZ and ACES.
using Chromaticities = std::array<double, 8>;
inline constexpr Chromaticities kRec709Chromaticities = {0.3127, 0.329, 0.64, 0.33,
                                                         0.3,    0.6,   0.15, 0.06};

struct Colorimetry {
  Transfer transfer = Transfer::kUnknown;
  double gamma = 0;  // With kGamma, light is the sample to this power.
  Chromaticities chromaticities = kRec709Chromaticities;
  // False if the file states a colour that we cannot work out. The rest is then what we could.
  bool known = false;
};

namespace detail {

inline std::string Lowercase(std::string text) {
  for (char& letter : text) {
    letter = std::tolower(letter, std::locale::classic());
  }
  return text;
}

inline bool StartsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

// Nothing real lies outside, and powers beyond overflow or vanish.
inline bool IsUsableExponent(double value) { return value >= 0.01 && value <= 100; }

struct CicpName {
  int primaries;
  int transfer;
  const char* name;
};
// The first four need no code points to be understood. The rest are OpenImageIO 3's names.
inline constexpr size_t kPlainCicpNames = 4;
inline constexpr std::array<CicpName, 10> kCicpNames = {{{1, 13, "sRGB"},
                                                         {1, 8, "Linear"},
                                                         {1, 4, "Gamma2.2"},
                                                         {1, 1, "Rec709"},
                                                         {12, 13, "srgb_p3d65_scene"},
                                                         {12, 8, "lin_p3d65_scene"},
                                                         {9, 8, "lin_rec2020_scene"},
                                                         {12, 16, "pq_p3d65_display"},
                                                         {9, 16, "pq_rec2020_display"},
                                                         {9, 18, "hlg_rec2020_display"}}};

inline constexpr std::array<const char*, 5> kColorKeys = {
    BELLEVUE_TEXT_GAMMA, BELLEVUE_TEXT_CHROMATICITIES, BELLEVUE_TEXT_CICP,
    BELLEVUE_TEXT_OIIO_COLOR_SPACE, BELLEVUE_TEXT_COLOR_INTEROP_ID};

struct Gamut {
  std::string_view
      words;       // For it in names. The first is the Color Interop Forum's, if it has one.
  int code;        // In ITU-T H.273, or -1.
  Transfer usual;  // In a name that states no curve.
  Chromaticities points;
};
inline constexpr double kAdobeGamma = 563.0 / 256;
// clang-format off
inline constexpr std::array<Gamut, 11> kGamuts = {{
    {"rec709 bt709", 1, Transfer::kRec709, kRec709Chromaticities},
    {"ap1 acescg acesacescg", -1, Transfer::kLinear, {0.32168, 0.33767, 0.713, 0.293, 0.165, 0.83, 0.128, 0.044}},
    {"ap0 aces20651 acesaces20651 aces", -1, Transfer::kLinear, {0.32168, 0.33767, 0.7347, 0.2653, 0, 1, 0.0001, -0.077}},
    {"p3d65 dcip3d65", 12, Transfer::kUnknown, {0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
    {"p3", -1, Transfer::kSrgb, {0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}},
    {"rec2020 bt2020 rec2100 bt2100", 9, Transfer::kRec709, {0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046}},
    {"adobergb adobergb1998", -1, Transfer::kGamma, {0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06}},
    {"", 5, Transfer::kUnknown, {0.3127, 0.329, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06}},
    {"", 6, Transfer::kUnknown, {0.3127, 0.329, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07}},
    {"", 7, Transfer::kUnknown, {0.3127, 0.329, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07}},
    {"", 11, Transfer::kUnknown, {0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06}}}};
// clang-format on

struct Curve {
  std::string_view words;
  int code;
  Transfer transfer;
  double gamma;
};
inline constexpr std::array<Curve, 12> kCurves = {{{"lin linear", 8, Transfer::kLinear, 0},
                                                   {"srgb", 13, Transfer::kSrgb, 0},
                                                   {"itu709 camera", 1, Transfer::kRec709, 0},
                                                   {"pq st2084", 16, Transfer::kPq, 0},
                                                   {"hlg", 18, Transfer::kHlg, 0},
                                                   {"rec1886 bt1886", -1, Transfer::kGamma, 2.4},
                                                   {"", 4, Transfer::kGamma, 2.2},
                                                   {"", 5, Transfer::kGamma, 2.8},
                                                   {"", 6, Transfer::kRec709, 0},
                                                   {"", 14, Transfer::kRec709, 0},
                                                   {"", 15, Transfer::kRec709, 0},
                                                   {"", 17, Transfer::kGamma, 2.6}}};

inline void SetGamma(double gamma, Colorimetry& color) {
  color.transfer = gamma == 1 ? Transfer::kLinear : Transfer::kGamma;
  color.gamma = gamma == 1 ? 0 : gamma;
}

inline bool AreNear(const Chromaticities& a, const Chromaticities& b) {
  return std::equal(a.begin(), a.end(), b.begin(),
                    [](double one, double other) { return std::abs(one - other) < 1e-3; });
}

// The length of the longest of `words` that `text` starts with.
inline size_t MatchWord(std::string_view text, std::string_view words) {
  size_t longest = 0;
  while (!words.empty()) {
    const std::string_view word = words.substr(0, words.find(' '));
    longest = StartsWith(text, word) ? std::max(longest, word.size()) : longest;
    words.remove_prefix(std::min(word.size() + 1, words.size()));
  }
  return longest;
}

// Takes the longest of the table's words from the start of `text`. Null if none is there.
template <class Table>
const typename Table::value_type* TakeWord(std::string_view& text, const Table& table) {
  const typename Table::value_type* best = nullptr;
  size_t longest = 0;
  for (const auto& row : table) {
    if (const size_t length = MatchWord(text, row.words); length > longest) {
      best = &row;
      longest = length;
    }
  }
  text.remove_prefix(longest);
  return best;
}

// Takes "g22" or "gamma22" from the start of `text`, and gives 2.2; or else 0.
inline double TakeGamma(std::string_view& text) {
  size_t at = MatchWord(text, "g gamma gammacorrected");
  double gamma = 0;
  for (double unit = 1; at > 0 && at < text.size() && text[at] >= '0' && text[at] <= '9'; ++at) {
    gamma += (text[at] - '0') / unit;
    unit *= 10;
  }
  text.remove_prefix(gamma > 0 ? at : 0);
  return gamma;
}

// A name is a curve, a gamut or both, however they are spelt and joined: "lin_ap1_scene", "ACEScg",
// "Gamma 2.2 Encoded Rec.709". One word that is neither leaves it unknown.
inline Colorimetry ColorimetryOfName(const std::string& name) {
  std::string letters = Lowercase(name);
  const auto is_joint = [](char c) { return c > 0 && !std::isalnum(c, std::locale::classic()); };
  letters.erase(std::remove_if(letters.begin(), letters.end(), is_joint), letters.end());
  Colorimetry color;
  const Gamut* gamut = nullptr;
  std::string_view rest = letters;
  for (size_t before = 0; !rest.empty() && rest.size() != before;) {
    before = rest.size();
    rest.remove_prefix(MatchWord(rest, "scene display texture tx encoded e utility ocio"));
    const Curve* curve = TakeWord(rest, kCurves);
    const double gamma = curve == nullptr ? TakeGamma(rest) : curve->gamma;
    // The "sRGB" of "Linear sRGB" is a gamut.
    if (color.transfer == Transfer::kUnknown && gamma > 0) {
      SetGamma(gamma, color);
    } else if (color.transfer == Transfer::kUnknown && curve != nullptr) {
      color.transfer = curve->transfer;
    }
    const Gamut* next = TakeWord(rest, kGamuts);
    gamut = gamut != nullptr ? gamut : next;
  }
  if (gamut != nullptr && rest.empty()) {
    color.chromaticities = gamut->points;
    color.transfer = color.transfer == Transfer::kUnknown ? gamut->usual : color.transfer;
    if (gamut->usual == Transfer::kGamma && color.transfer == Transfer::kGamma &&
        (color.gamma == 0 || std::abs(color.gamma - kAdobeGamma) < 0.01)) {
      color.gamma = kAdobeGamma;
    }
  }
  color.known = rest.empty() && color.transfer != Transfer::kUnknown;
  return color;
}

inline Colorimetry ColorimetryOfCicp(const std::vector<int>& cicp) {
  Colorimetry color;
  for (const Curve& curve : kCurves) {
    if (curve.code == cicp[1]) {
      color.transfer = curve.transfer;
      color.gamma = curve.gamma;
    }
  }
  for (const Gamut& gamut : kGamuts) {
    if (gamut.code == cicp[0]) {
      color.chromaticities = gamut.points;
      color.known = color.transfer != Transfer::kUnknown && cicp[2] == 0 && cicp[3] == 1;
    }
  }
  return color;
}

inline double SrgbToLight(double x) {
  return x <= 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
}

inline double Rec709ToLight(double x) {
  return x < 0.081 ? x / 4.5 : std::pow((x + 0.099) / 1.099, 1 / 0.45);
}

// Reads the ICC profiles that are a matrix and one of our curves, as nearly all for RGB are.
class IccProfile {
 public:
  explicit IccProfile(const std::vector<uint8_t>& bytes)
      : bytes_(reinterpret_cast<const char*>(bytes.data()), bytes.size()) {}

  [[nodiscard]] Colorimetry Read() const {
    const bool gray = Tag("kTRC") != 0;
    Colorimetry color;
    if (Tag("A2B0") != 0) {  // A table outranks the matrix.
      return color;
    }
    const double gamma = std::log(Light(gray ? "kTRC" : "gTRC", 0.5)) / std::log(0.5);
    const auto follows = [&](auto curve) {
      bool near = true;
      for (const char* tag : {"rTRC", "gTRC", "bTRC"}) {
        for (const double x : {0.02, 0.1, 0.3, 0.6, 0.9}) {
          near = near && std::abs(Light(gray ? "kTRC" : tag, x) - curve(x)) < 5e-4;
        }
      }
      return near;
    };
    if (follows(SrgbToLight)) {
      color.transfer = Transfer::kSrgb;
    } else if (follows(Rec709ToLight)) {
      color.transfer = Transfer::kRec709;
    } else if (IsUsableExponent(gamma) &&
               follows([gamma](double x) { return std::pow(x, gamma); })) {
      SetGamma(std::round(gamma * 1000) / 1000, color);
    }
    color.known =
        color.transfer != Transfer::kUnknown && (gray || ReadPoints(color.chromaticities));
    return color;
  }

 private:
  // 0 beyond the end.
  [[nodiscard]] uint32_t Number(size_t at, size_t size = 4) const {
    uint32_t value = 0;
    for (size_t i = 0; i < size && at < bytes_.size() && size <= bytes_.size() - at; ++i) {
      value = value << 8 | static_cast<uint8_t>(bytes_[at + i]);
    }
    return value;
  }
  [[nodiscard]] double Fixed(size_t at) const { return static_cast<int32_t>(Number(at)) / 65536.0; }
  [[nodiscard]] bool Says(size_t at, std::string_view word) const {
    return at < bytes_.size() && StartsWith(bytes_.substr(at), word);
  }

  // Where its data starts, or 0 if it is absent or cut short.
  [[nodiscard]] size_t Tag(std::string_view name) const {
    for (size_t i = 0; i < std::min<size_t>(Number(128), 256); ++i) {
      if (Says(132 + 12 * i, name)) {
        const uint64_t at = Number(136 + 12 * i);
        return at + Number(140 + 12 * i) <= bytes_.size() ? static_cast<size_t>(at) : 0;
      }
    }
    return 0;
  }

  // Negative if there is no such curve.
  [[nodiscard]] double Light(const char* tag, double x) const {
    const size_t at = Tag(tag);
    if (const uint32_t count = Number(at + 8); Says(at, "curv")) {
      if (count < 2) {
        return count == 0 ? x : std::pow(x, Number(at + 12, 2) / 256.0);
      }
      const double place = x * (count - 1);
      const size_t entry = at + 12 + 2 * static_cast<size_t>(place);
      const double share = place - std::floor(place);
      return (Number(entry, 2) * (1 - share) + Number(entry + 2, 2) * share) / 65535;
    }
    const uint32_t kind = Says(at, "para") ? Number(at + 8, 2) : UINT32_MAX;
    const auto value = [&](size_t i) { return i < 5 || kind == 4 ? Fixed(at + 12 + 4 * i) : 0; };
    if (kind != 3 && kind != 4) {
      return kind == 0 ? std::pow(x, value(0)) : -1;
    }
    return x < value(4) ? value(3) * x + value(6)
                        : std::pow(value(1) * x + value(2), value(0)) + value(5);
  }

  // They are adapted to the white of ICC, D50.
  bool ReadPoints(Chromaticities& points) const {
    constexpr Chromaticities kSrgbAtD50 = {0.3457, 0.3585, 0.6484, 0.3309,
                                           0.3212, 0.5979, 0.1559, 0.066};
    Chromaticities read = kSrgbAtD50;
    size_t next = 2;
    for (const char* tag : {"rXYZ", "gXYZ", "bXYZ"}) {
      const size_t at = Tag(tag);
      const double sum = Fixed(at + 8) + Fixed(at + 12) + Fixed(at + 16);
      if (!Says(at, "XYZ ") || sum == 0) {
        return false;
      }
      read[next++] = Fixed(at + 8) / sum;
      read[next++] = Fixed(at + 12) / sum;
    }
    points = AreNear(read, kSrgbAtD50) ? kRec709Chromaticities : read;
    return true;
  }

  std::string_view bytes_;
};

// The value of the first typed attribute of that name, if it has that base. Damage ends the search.
inline std::string_view AttributeBytes(const Metadata& metadata, std::string_view name,
                                       uint32_t base) {
  const std::string_view all = AttachmentText(metadata, BELLEVUE_ATTACHMENT_ATTRIBUTES);
  bellevue_bytes rest{reinterpret_cast<const uint8_t*>(all.data()), all.size()};
  bellevue_attribute read{};
  while (rest.size > 0 && bellevue_attribute_read(&rest, &read, nullptr) == BELLEVUE_OK) {
    if (name == read.name) {
      return {reinterpret_cast<const char*>(read.value.data),
              read.base == base ? read.value.size : 0};
    }
  }
  return {};
}

inline std::optional<Chromaticities> StatedChromaticities(const Metadata& metadata) {
  const std::vector<double> numbers = FindNumbers(metadata, BELLEVUE_TEXT_CHROMATICITIES, 8);
  Chromaticities points{};
  std::copy(numbers.begin(), numbers.end(), points.begin());
  return numbers.empty() ? std::nullopt : std::optional(points);
}

// Whether the primaries span a triangle, and white has a luminance.
inline bool AreUsable(const Chromaticities& p) {
  const double area = (p[4] - p[2]) * (p[7] - p[3]) - (p[6] - p[2]) * (p[5] - p[3]);
  return p[1] > 1e-3 && std::abs(area) > 1e-4 &&
         std::all_of(p.begin(), p.end(), [](double value) { return std::abs(value) < 100; });
}

}  // namespace detail

// ---- Names, as any version of OpenImageIO or OpenColorIO spells them ----------------------------

inline bool NamesSrgb(const std::string& color_space) {
  const std::string name = detail::Lowercase(color_space);
  return name == "srgb" || name == "srgb_tx" || name == "srgb_texture" ||
         detail::StartsWith(name, "srgb_rec709");
}

inline bool NamesLinearLight(const std::string& color_space) {
  const std::string name = detail::Lowercase(color_space);
  const Colorimetry color = detail::ColorimetryOfName(name);
  return detail::StartsWith(name, "linear") || detail::StartsWith(name, "lin_") ||
         (color.known && color.transfer == Transfer::kLinear && !detail::StartsWith(name, "g"));
}

// 2.2 for "Gamma2.2", "GammaCorrected2.2" and "g22_rec709_scene", 1 for linear light, or else 0.
inline double GammaOfName(const std::string& color_space) {
  if (NamesLinearLight(color_space)) {
    return 1;
  }
  std::string name = detail::Lowercase(color_space);
  name.erase(0, detail::StartsWith(name, "ocio:") ? name.find(':') + 1 : 0);
  for (const std::string_view start : {"gammacorrected", "gamma", "g"}) {
    const size_t end = name.find_first_not_of("0123456789.", start.size() + 1);
    const bool in_tenths = start == "g";
    if (!detail::StartsWith(name, start) || (in_tenths && name.find('_') != 3)) {
      continue;
    }
    for (const double number : ParseNumbers(name.substr(0, end).substr(start.size()), 1)) {
      const double gamma = in_tenths ? number / 10 : number;
      return detail::IsUsableExponent(gamma) ? gamma : 0;
    }
  }
  return 0;
}

// "" unless the code points are those of a common full-range RGB space.
inline std::string NameOfCicp(const std::vector<int>& cicp) {
  for (const detail::CicpName& known : detail::kCicpNames) {
    if (cicp == std::vector<int>{known.primaries, known.transfer, 0, 1}) {
      return known.name;
    }
  }
  return {};
}

// ---- A file's colour ----------------------------------------------------------------------------

// The power that turns samples into light, or 0 if none is given. A name outranks the text, which
// may only add digits to it.
inline double GammaOf(const Metadata& metadata) {
  double stated = FindPositive(metadata, BELLEVUE_TEXT_GAMMA);
  stated = detail::IsUsableExponent(stated) ? stated : 0;
  const double named = GammaOfName(metadata.color_space);
  const bool agrees = named != 0 && named != 1 && std::abs(stated - named) < 0.051;
  return metadata.color_space.empty() || agrees ? stated : named;
}

// The four code points that are stated, or that the name stands for; or none.
inline std::vector<int> CicpOf(const Metadata& metadata) {
  std::vector<int> cicp = FindIntegers(metadata, BELLEVUE_TEXT_CICP, 4, 0, UINT8_MAX);
  for (size_t i = detail::kPlainCicpNames; cicp.empty() && i < detail::kCicpNames.size(); ++i) {
    if (const detail::CicpName& known = detail::kCicpNames[i]; metadata.color_space == known.name) {
      cicp = {known.primaries, known.transfer, 0, 1};
    }
  }
  return cicp;
}

// Whether the name tells of no primaries. OpenImageIO 2 and release 1.1 call all OpenEXR files so.
inline bool NamesPlainLinear(const std::string& color_space) {
  const std::string name = detail::Lowercase(color_space);
  return name == "linear" || name == "scene_linear";
}

// The Color Interop Forum's ID for a name, such as "lin_ap1_scene" for "ACEScg"; or "" if unknown.
inline std::string InteropIdOf(const std::string& color_space) {
  const Colorimetry color = detail::ColorimetryOfName(color_space);
  const Transfer transfer = color.transfer;
  const std::string curve = transfer == Transfer::kLinear ? "lin"
                            : transfer == Transfer::kSrgb ? "srgb"
                            : transfer == Transfer::kPq   ? "pq"
                            : transfer == Transfer::kHlg  ? "hlg"
                            : transfer == Transfer::kRec709
                                ? "ocio:itu709"
                                : "g" + std::to_string(std::lround(color.gamma * 10));
  const bool in_tenths = std::abs(std::remainder(color.gamma, 0.1)) < 0.005;
  const bool display = transfer == Transfer::kPq || transfer == Transfer::kHlg ||
                       detail::Lowercase(color_space).find("display") != std::string::npos;
  for (const detail::Gamut& gamut : detail::kGamuts) {
    if (color.known && in_tenths && gamut.points == color.chromaticities) {
      return curve + '_' + std::string(gamut.words.substr(0, gamut.words.find(' '))) +
             (display ? "_display" : "_scene");
    }
  }
  return {};
}

// The name of the file's colour space. OpenEXR's ways to state one outrank a plain "Linear".
inline std::string ColorSpaceOf(const Metadata& metadata) {
  const std::string& name = metadata.color_space;
  if (!name.empty() && !NamesPlainLinear(name)) {
    return name;
  }
  if (detail::AttributeBytes(metadata, BELLEVUE_ATTRIBUTE_ACES_CONTAINER, BELLEVUE_BASE_INT32) ==
      std::string_view("\1\0\0\0", 4)) {
    return "lin_ap0_scene";
  }
  std::string_view id =
      detail::AttributeBytes(metadata, BELLEVUE_TEXT_COLOR_INTEROP_ID, BELLEVUE_BASE_STRING);
  if (const std::string* text = metadata.FindText(BELLEVUE_TEXT_COLOR_INTEROP_ID);
      text != nullptr && id.empty()) {
    id = *text;
  }
  id = id.substr(0, id.find('\0'));
  if (!id.empty()) {
    return id != "lin_rec709_scene" ? std::string(id) : name.empty() ? "Linear" : name;
  }
  // With a gamma they are a PNG's, which must come back as it was.
  const std::optional<Chromaticities> points = detail::StatedChromaticities(metadata);
  if (points && !name.empty() && metadata.FindText(BELLEVUE_TEXT_GAMMA) == nullptr) {
    for (const detail::Gamut& gamut : detail::kGamuts) {
      if (gamut.code != 1 && !gamut.words.empty() && detail::AreNear(*points, gamut.points)) {
        return "lin_" + std::string(gamut.words.substr(0, gamut.words.find(' '))) + "_scene";
      }
    }
  }
  return name;
}

// The name by OpenEXR's attributes alone: "Linear" if they have none.
inline std::string OpenExrColorSpace(Metadata metadata) {
  metadata.color_space = "Linear";
  return ColorSpaceOf(metadata);
}

inline bool NameOneColorSpace(const std::string& one, const std::string& other) {
  return one == other || (!InteropIdOf(one).empty() && InteropIdOf(one) == InteropIdOf(other));
}

// Drops what OpenEXR's attributes say of another colour space than the file is named for. They
// outlive a conversion in OpenImageIO.
inline void ForgetOtherColorSpace(Metadata& metadata) {
  const std::string told = OpenExrColorSpace(metadata);
  if (metadata.color_space.empty() || NameOneColorSpace(told, metadata.color_space)) {
    return;
  }
  if (told != "Linear") {
    EraseText(metadata, BELLEVUE_TEXT_CHROMATICITIES);
  }
  EraseText(metadata, BELLEVUE_TEXT_COLOR_INTEROP_ID);
  EraseAttributes(metadata, [](const Attribute& attribute) {
    return attribute.name == BELLEVUE_TEXT_COLOR_INTEROP_ID ||
           attribute.name == BELLEVUE_ATTRIBUTE_ACES_CONTAINER;
  });
}

// Makes OpenEXR's attributes tell the file's colour space, unless they do.
inline void StateColorSpaceForOpenExr(Metadata& metadata) {
  const std::string name = metadata.color_space = ColorSpaceOf(metadata);
  ForgetOtherColorSpace(metadata);
  if (!name.empty() && !NameOneColorSpace(OpenExrColorSpace(metadata), name)) {
    const std::string id = InteropIdOf(name);
    SetText(metadata, BELLEVUE_TEXT_COLOR_INTEROP_ID, id.empty() ? name : id);
  }
}

// The primaries and the curve of the samples. Untagged integers are sRGB, and untagged half and
// float are linear Rec.709.
inline Colorimetry ColorimetryOf(const Metadata& metadata, bool floating) {
  const std::string name = ColorSpaceOf(metadata);
  Colorimetry color = detail::ColorimetryOfName(name);
  if (name.empty()) {
    color = {floating ? Transfer::kLinear : Transfer::kSrgb, 0, kRec709Chromaticities, true};
  }
  if (color.known && color.chromaticities != kRec709Chromaticities) {
    return color;
  }
  // Such a name is often a reader's guess, and tells no more than the curve.
  if (const auto cicp = FindIntegers(metadata, BELLEVUE_TEXT_CICP, 4, 0, UINT8_MAX);
      !cicp.empty()) {
    return detail::ColorimetryOfCicp(cicp);
  }
  if (!metadata.icc.empty()) {
    const Colorimetry profiled = detail::IccProfile(metadata.icc).Read();
    // A profile may outlive a conversion to linear light.
    if (name.empty() || color.transfer != Transfer::kLinear ||
        profiled.transfer == color.transfer) {
      return profiled;
    }
  }
  if (const double gamma = GammaOf(metadata); gamma > 0 && name == metadata.color_space) {
    detail::SetGamma(gamma, color);
  }
  if (const std::optional<Chromaticities> points = detail::StatedChromaticities(metadata)) {
    color.known = color.transfer != Transfer::kUnknown && detail::AreUsable(*points);
    if (color.known && !detail::AreNear(*points, kRec709Chromaticities)) {
      color.chromaticities = *points;
    }
  }
  return color;
}

// The power of alpha that a premultiplied image's colour was multiplied by.
inline double AlphaExponentOf(const Metadata& metadata) {
  const double exponent = FindPositive(metadata, BELLEVUE_TEXT_ALPHA_EXPONENT);
  return detail::IsUsableExponent(exponent) ? exponent : 1;
}

// What to take a file for that says nothing of its colour: a name, or "" for untagged.
inline std::string AssumedColorSpace(const Metadata& metadata) {
  const std::string_view name = AttachmentText(metadata, BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE);
  return name.empty() ? "sRGB" : name == "none" ? "" : std::string(name.substr(0, name.find('\0')));
}

inline void AssumeColorSpace(Metadata& metadata, const std::string& name) {
  AddAttachment(metadata, BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE, name.empty() ? "none" : name);
}

// Whether a text stops being true when the colours are converted.
inline bool IsColorKey(std::string_view key) {
  return std::count(detail::kColorKeys.begin(), detail::kColorKeys.end(), key) != 0;
}

// Copies all that describes the colours, but for the ICC profile.
inline void CopyColor(const Metadata& from, Metadata& to) {
  to.color_space = from.color_space;
  for (const char* key : detail::kColorKeys) {
    CopyText(from, key, to);
  }
  CopyAttachment(from, BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE, to);
}

// The kind of pixels that an ICC profile is for, such as "RGB", "GRAY" or "CMYK"; "" if unreadable.
inline std::string IccColorModel(const std::vector<uint8_t>& icc) {
  const std::string_view header(reinterpret_cast<const char*>(icc.data()), icc.size());
  if (header.size() < 40 || header.substr(36, 4) != "acsp") {
    return {};
  }
  const std::string_view model = header.substr(16, 4);
  return std::string(model.substr(0, model.find(' ')));
}

// ---- Colour from other formats ------------------------------------------------------------------

inline constexpr double kPngFixedPointOne = 100000;

// The size of the chunk if it is sRGB, gAMA, cHRM or cICP, or else 0.
inline size_t PngColorChunkSize(std::string_view type) {
  return type == "sRGB" ? 1 : type == "gAMA" || type == "cICP" ? 4 : type == "cHRM" ? 32 : 0;
}

// Takes the contents of those chunks by their type.
inline void SetColorFromPng(const std::map<std::string, std::string>& chunks, Metadata& metadata) {
  const auto numbers = [&chunks](const char* type, size_t bytes_each, double unit) {
    std::vector<double> values;
    const auto chunk = chunks.find(type);
    for (size_t at = 0; chunk != chunks.end() && at + bytes_each <= chunk->second.size();) {
      double value = 0;
      for (const size_t end = at + bytes_each; at < end; ++at) {
        value = value * 256 + static_cast<uint8_t>(chunk->second[at]);
      }
      values.push_back(value / unit);
    }
    return values;
  };
  if (const auto codes = numbers("cICP", 1, 1); !codes.empty()) {
    SetText(metadata, BELLEVUE_TEXT_CICP, FormatNumbers(codes));
  }
  if (chunks.count("sRGB") != 0) {
    metadata.color_space = "sRGB";  // It implies the other two.
    return;
  }
  if (const auto power = numbers("gAMA", 4, kPngFixedPointOne); !power.empty() && power[0] > 0) {
    SetText(metadata, BELLEVUE_TEXT_GAMMA, FormatNumbers({1 / power[0]}, 6));
    metadata.color_space = power[0] == 1 ? "Linear" : "";
  }
  if (const auto points = numbers("cHRM", 4, kPngFixedPointOne); !points.empty()) {
    SetText(metadata, BELLEVUE_TEXT_CHROMATICITIES, FormatNumbers(points));
  }
}

// Takes the gamma field of a TGA's extension area, or zeros if it has none.
inline void SetColorFromTga(uint32_t numerator, uint32_t denominator, Metadata& metadata) {
  if (numerator == 0 || denominator == 0) {
    AssumeColorSpace(metadata, "");
  } else if (numerator == denominator) {
    // OpenImageIO means linear light by it, and most other programs "not corrected".
    AssumeColorSpace(metadata, "linear");
  } else {
    SetText(metadata, BELLEVUE_TEXT_GAMMA,
            FormatNumbers({static_cast<double>(numerator) / denominator}, 6));
  }
}

}  // namespace bellevue

#endif  // BELLEVUE_COLOUR_HPP_
