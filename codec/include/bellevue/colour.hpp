// What a file's metadata says of its colours, worked out once for every host. docs/metadata.md is
// the manual. For C++17 and later.
#ifndef BELLEVUE_COLOUR_HPP_
#define BELLEVUE_COLOUR_HPP_

#include <bellevue/values.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace bellevue {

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

inline constexpr std::array<const char*, 4> kColorKeys = {
    BELLEVUE_TEXT_GAMMA, BELLEVUE_TEXT_CHROMATICITIES, BELLEVUE_TEXT_CICP,
    BELLEVUE_TEXT_OIIO_COLOR_SPACE};

}  // namespace detail

// ---- Names, as any version of OpenImageIO or OpenColorIO spells them ----------------------------

inline bool NamesSrgb(const std::string& color_space) {
  const std::string name = detail::Lowercase(color_space);
  return name == "srgb" || name == "srgb_tx" || name == "srgb_texture" ||
         detail::StartsWith(name, "srgb_rec709");
}

inline bool NamesLinearLight(const std::string& color_space) {
  const std::string name = detail::Lowercase(color_space);
  return detail::StartsWith(name, "linear") || detail::StartsWith(name, "lin_") ||
         name == "scene_linear" || name == "acescg" || name == "aces2065-1";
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
