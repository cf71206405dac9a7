#include "colour.h"

#include <OpenImageIO/tiffutils.h>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "channels.h"
#include "host.h"
#include "stored.h"

namespace bellevue::oiio {
namespace {

using OIIO::ImageSpec;
using OIIO::TypeDesc;

constexpr const char* kColorSpace = "oiio:ColorSpace";
constexpr const char* kGamma = "oiio:Gamma";
constexpr const char* kCicp = "CICP";
constexpr const char* kChromaticities = "chromaticities";
constexpr const char* kStoredAlphaExponent = "bellevue:stored:alpha_exponent";
// What was read, to tell whether the application has converted the colours since.
constexpr const char* kStoredColorSpace = "bellevue:stored:color_space";
constexpr const char* kStoredCicp = "bellevue:stored:cicp";
constexpr const char* kStoredChromaticities = "bellevue:stored:chromaticities";

// This OpenImageIO's names for the files' "sRGB" and "Linear".
constexpr const char* kSrgb = OIIO_VERSION >= 30100 ? "srgb_rec709_scene" : "sRGB";
constexpr const char* kLinear = OIIO_VERSION >= 30100   ? "lin_rec709_scene"
                                : OIIO_VERSION >= 30000 ? "lin_rec709"
                                                        : "Linear";

std::string FileNameOfGamma(double gamma) { return "Gamma" + FormatNumbers({gamma}, 2); }

// As this OpenImageIO's PNG and TGA readers name it.
std::string HostNameOfGamma(double gamma) {
#if OIIO_VERSION >= 30000
  ImageSpec named;
  OIIO::set_colorspace_rec709_gamma(named, static_cast<float>(gamma));
  return named.get_string_attribute(kColorSpace);
#else
  return gamma == 1 ? "linear" : FileNameOfGamma(gamma);
#endif
}

std::string HostName(const std::string& name) {
  if (OIIO_VERSION >= 30000 && (name == "linear" || name.starts_with("Gamma")) &&
      GammaOfName(name) > 0) {
    return HostNameOfGamma(GammaOfName(name));
  }
  return name == "sRGB" ? kSrgb : name == "Linear" ? kLinear : name;
}

std::string FileName(const std::string& name) {
  if (const double gamma = GammaOfName(name); gamma > 1 && name == HostNameOfGamma(gamma)) {
    return FileNameOfGamma(gamma);
  }
  return name == kSrgb ? "sRGB" : name == kLinear ? "Linear" : name;
}

// The TIFF and JPEG readers turn CMYK into RGB, and pass the CMYK profile on with it.
bool ProfileFitsChannels(const Bytes& icc, const ImageSpec& spec) {
  const std::string model = IccColorModel(icc);
  return model.empty() || model == "RGB" || model == "GRAY" || spec.channel_name(0) != "R";
}

std::vector<double> GetNumbers(const ImageSpec& spec, const char* name, size_t count) {
  const OIIO::ParamValue* attribute = spec.find_attribute(name);
  std::vector<double> numbers;
  if (attribute != nullptr && attribute->type().basetype != TypeDesc::STRING &&
      attribute->type().basevalues() == count) {
    for (size_t i = 0; i < count; ++i) {
      const auto index = static_cast<int>(i);
      numbers.push_back(attribute->type().is_floating_point()
                            ? double{attribute->get_float_indexed(index)}
                            : attribute->get_int_indexed(index));
    }
  }
  return numbers;
}

Bytes Fingerprint(const ImageSpec& spec, const char* name) {
  const OIIO::ParamValue* attribute = spec.find_attribute(name);
  return attribute != nullptr ? ToBytes(attribute->get_string(0)) : Bytes();
}

// OpenImageIO 2 leaves these attributes in place when it converts the colours.
bool IsLeftFromOtherSpace(const ImageSpec& spec, const char* name, const char* stored_name) {
  return Fingerprint(spec, name) == GetBytes(spec, stored_name) &&
         Fingerprint(spec, kColorSpace) != GetBytes(spec, kStoredColorSpace);
}

// The command line calls every OpenEXR file linear. From 3.1 on, that would say Rec.709.
bool IsUnlabelledOpenExr(const Metadata& metadata) {
  return OIIO_VERSION >= 30100 && metadata.color_space == "Linear" &&
         metadata.FindText(BELLEVUE_TEXT_COLOR_INTEROP_ID) == nullptr &&
         metadata.FindText(BELLEVUE_TEXT_GAMMA) == nullptr &&
         (ColorimetryOf(metadata, /*floating=*/true).chromaticities != kRec709Chromaticities ||
          FindAttribute(ReadAttributes(metadata), "compression") != nullptr);
}

// Returns the gamma that the attributes stand for, or 0.
double ApplyName(Metadata& metadata, ImageSpec& spec) {
  // Where PNG has code points, its other chunks are for readers that do not know them.
  const std::string coded = NameOfCicp(CicpOf(metadata));
  const std::string& own = metadata.color_space;
  if (!coded.empty() && (own.empty() || own == "sRGB" || own == "Linear")) {
    metadata.color_space = coded;
  }
  const double gamma = std::round(GammaOf(metadata) * 100) / 100;
  const double stated = FindPositive(metadata, BELLEVUE_TEXT_GAMMA);
  std::string name = HostName(own.empty() ? AssumedColorSpace(metadata) : own);
  if (gamma > 0 && (own.empty() || (own == "Linear" && stated == 1))) {
    name = HostNameOfGamma(gamma);
  } else if (own.empty() && name == "linear" && OIIO_VERSION >= 20500) {
    name = "lin_srgb";  // As 2.5's TGA reader names a gamma of 1.
  }
  if (!name.empty() && !IsUnlabelledOpenExr(metadata)) {
    spec.attribute(kColorSpace, name);
  }
  if (gamma > 0 && (gamma != 1 || stated == 1)) {
    if (gamma != 1 || OIIO_VERSION < 30000) {  // Later readers let the name say it.
      spec.attribute(kGamma, static_cast<float>(gamma));
    }
    EraseText(metadata, BELLEVUE_TEXT_GAMMA);
  }
  return gamma;
}

void ApplyPrimaries(Metadata& metadata, ImageSpec& spec) {
  if (OpenExrColorSpace(metadata) != "Linear" || metadata.FindText(BELLEVUE_TEXT_CICP) != nullptr ||
      metadata.FindText(BELLEVUE_TEXT_CHROMATICITIES) != nullptr) {
    SetBytes(spec, kStoredColorSpace, Fingerprint(spec, kColorSpace));
  }
  if (const auto cicp = FindIntegers(metadata, BELLEVUE_TEXT_CICP, 4, 0, UINT8_MAX);
      !cicp.empty()) {
    spec.attribute(kCicp, TypeDesc(TypeDesc::INT, 4), cicp.data());
    SetBytes(spec, kStoredCicp, Fingerprint(spec, kCicp));
    EraseText(metadata, BELLEVUE_TEXT_CICP);
  }
  if (const auto points = FindNumbers(metadata, BELLEVUE_TEXT_CHROMATICITIES, 8); !points.empty()) {
    std::array<float, 8> white_last{};
    for (size_t i = 0; i < white_last.size(); ++i) {
      white_last.at(i) = static_cast<float>(points[(i + 2) % points.size()]);
    }
    spec.attribute(kChromaticities, TypeDesc(TypeDesc::FLOAT, 8), white_last.data());
    SetBytes(spec, kStoredChromaticities, Fingerprint(spec, kChromaticities));
    EraseText(metadata, BELLEVUE_TEXT_CHROMATICITIES);
  }
}

void StorePrimaries(const ImageSpec& spec, Metadata& metadata) {
  if (const auto cicp = GetNumbers(spec, kCicp, 4);
      !cicp.empty() && !IsLeftFromOtherSpace(spec, kCicp, kStoredCicp)) {
    SetText(metadata, BELLEVUE_TEXT_CICP, FormatNumbers(cicp));
  }
  if (auto points = GetNumbers(spec, kChromaticities, 8);
      !points.empty() && !IsLeftFromOtherSpace(spec, kChromaticities, kStoredChromaticities)) {
    std::rotate(points.begin(), points.end() - 2, points.end());
    std::vector<std::string> shortest;  // With just the digits that keep a float's every bit.
    shortest.reserve(points.size());
    for (const double point : points) {
      shortest.push_back(OIIO::Strutil::fmt::format("{}", static_cast<float>(point)));
    }
    SetText(metadata, BELLEVUE_TEXT_CHROMATICITIES, OIIO::Strutil::join(shortest, " "));
  }
}

// Given a gamma, the TGA reader multiplies colour by alpha raised to it, and so does the PNG reader
// before 2.5.
double AlphaExponent(const ImageSpec& spec, double gamma) {
  constexpr int kTgaPremultiplied = 4;
  const bool from_tga = spec.find_attribute("targa:version") != nullptr;
  const bool raised = from_tga ? spec.get_int_attribute("targa:alpha_type") != kTgaPremultiplied
                               : OIIO_VERSION < 20500;
  return spec.get_float_attribute(kStoredAlphaExponent, raised ? static_cast<float>(gamma) : 1);
}

}  // namespace

bool MultipliesAsTga(const Metadata& metadata) {
  // A PNG's gamma is stated, as the reciprocal of a fixed-point number unless a name rounds it.
  const double gamma = GammaOf(metadata);
  const double fixed_point = kPngFixedPointOne / std::max(gamma, 1e-9);
  [[maybe_unused]] const bool could_be_png =
      gamma == 0 || gamma == 1 ||
      (metadata.FindText(BELLEVUE_TEXT_GAMMA) != nullptr &&
       (!metadata.color_space.empty() ||
        std::abs(std::round(fixed_point) / fixed_point - 1) < 5e-6));
  return !could_be_png || OIIO_VERSION < 30000 ||
         metadata.FindAttachment(BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE) != nullptr ||
         metadata.FindAttachment(BELLEVUE_ATTACHMENT_TGA_RECORD) != nullptr;
}

float AlphaExponentIn(const ImageSpec& spec) {
  return spec.get_float_attribute(kStoredAlphaExponent, 1);
}

void ApplyColor(const Frame& frame, Metadata& metadata, ImageSpec& spec) {
  const bool as_tga = MultipliesAsTga(metadata);
  if (!metadata.icc.empty() && ProfileFitsChannels(metadata.icc, spec)) {
    SetBytes(spec, "ICCProfile", metadata.icc);
    std::string ignored;  // A profile that OpenImageIO cannot summarize is still passed on.
    OIIO::decode_icc_profile(OIIO::cspan<uint8_t>(metadata.icc), spec, ignored);
  }
  metadata.color_space = ColorSpaceOf(metadata);
  const bool floating = spec.format.is_floating_point();
  if (floating && metadata.color_space.empty() && metadata.icc.empty() && GammaOf(metadata) == 0 &&
      CicpOf(metadata).empty() &&
      metadata.FindAttachment(BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE) == nullptr) {
    metadata.color_space = "Linear";
  }
  // Before 3.1, the OpenEXR writer passes on the attributes but not the name.
  if (OIIO_VERSION < 30100 && floating &&
      ColorimetryOf(metadata, floating).chromaticities != kRec709Chromaticities) {
    StateColorSpaceForOpenExr(metadata);
  }
  const double gamma = ApplyName(metadata, spec);
  ApplyPrimaries(metadata, spec);
  if (gamma > 0 && gamma != 1 && EndsInAlpha(spec)) {
    const double exponent = frame.premultiplied ? AlphaExponentOf(metadata) : as_tga ? gamma : 1;
    spec.attribute(kStoredAlphaExponent, static_cast<float>(exponent));
  }
  EraseText(metadata, BELLEVUE_TEXT_ALPHA_EXPONENT);
}

void StoreColor(const ImageSpec& spec, Metadata& metadata) {
  if (Bytes icc = GetBytes(spec, "ICCProfile"); ProfileFitsChannels(icc, spec)) {
    metadata.icc = std::move(icc);
  }
  metadata.color_space = FileName(spec.get_string_attribute(kColorSpace));
  StorePrimaries(spec, metadata);

  // The attribute counts only if it agrees with the name, since it may outlive a conversion.
  const double gamma = spec.get_float_attribute(kGamma);
  SetText(metadata, BELLEVUE_TEXT_GAMMA, FormatNumbers({gamma}, 6));
  // iconvert gives every image a gamma of 1.
  const bool stated = gamma != 1 || spec.get_string_attribute(kColorSpace) == HostNameOfGamma(1);
  const bool has_gamma = stated && gamma > 0 && std::abs(GammaOf(metadata) - gamma) < 1e-4;
  if (!has_gamma) {
    EraseText(metadata, BELLEVUE_TEXT_GAMMA);
  }
  const bool straight = spec.get_int_attribute(kUnassociatedAlpha) != 0;
  const bool from_tga = spec.find_attribute("targa:version") != nullptr ||
                        (OIIO_VERSION >= 30000 && AlphaExponentIn(spec) != 1);
  // Beside a name, it only serves MultipliesAsTga.
  if ((!has_gamma && metadata.color_space.empty()) || (straight && from_tga && EndsInAlpha(spec))) {
    AssumeColorSpace(metadata, "");
  }
  if (has_gamma && EndsInAlpha(spec) && !straight && AlphaExponent(spec, gamma) != 1) {
    SetText(metadata, BELLEVUE_TEXT_ALPHA_EXPONENT, FormatNumbers({AlphaExponent(spec, gamma)}, 6));
  }
}

void SettleColorSpace(const ImageSpec& spec, Metadata& metadata) {
  const std::string name = spec.get_string_attribute(kColorSpace);
  const Bytes as_read = GetBytes(spec, kStoredColorSpace);
  const bool renamed = !as_read.empty() && as_read != Fingerprint(spec, kColorSpace);
  // Before 3.1, the OpenEXR reader gives every file this name.
  const bool guessed = NamesPlainLinear(name) || (OIIO_VERSION < 30100 && name == kLinear);
  if (renamed || !guessed) {
    ForgetOtherColorSpace(metadata);
  }
  metadata.color_space = ColorSpaceOf(metadata);
  if (name == kLinear && IsUnlabelledOpenExr(metadata)) {
    SetText(metadata, BELLEVUE_TEXT_COLOR_INTEROP_ID, kLinear);
  }
}

}  // namespace bellevue::oiio
