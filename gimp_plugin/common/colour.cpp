#include "common/colour.h"

#include <lcms2.h>
#include <bellevue/colour.hpp>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace bellevue::gimp {
namespace {

// ICC's g, a, b, c and d: light is (a * x + b)^g from d upwards, and c * x below.
using Curve = std::array<double, 5>;
constexpr Curve kSrgbCurve = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
constexpr Curve kVideoCurve = {1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081};
constexpr Curve PowerCurve(double gamma) { return {gamma, 1, 0, 0, 0}; }

struct Space {
  Chromaticities points;
  Curve curve;
};

// What the metadata says beside its profile. Half and float come labelled.
Colorimetry StatedColor(Metadata metadata) {
  metadata.icc.clear();
  return ColorimetryOf(metadata, /*floating=*/false);
}

std::optional<Space> SpaceOf(const Metadata& metadata) {
  const Colorimetry color = StatedColor(metadata);
  switch (color.known ? color.transfer : Transfer::kUnknown) {
    case Transfer::kLinear:
      return Space{color.chromaticities, PowerCurve(1)};
    case Transfer::kGamma:
      return Space{color.chromaticities, PowerCurve(color.gamma)};
    case Transfer::kSrgb:
      return Space{color.chromaticities, kSrgbCurve};
    case Transfer::kRec709:
      return Space{color.chromaticities, kVideoCurve};
    default:
      return std::nullopt;
  }
}

using LcmsProfile = Owned<void, cmsCloseProfile>;

LcmsProfile Build(const Space& space, bool gray) {
  constexpr int kCurveWithToe = 4;
  const bool power = space.curve == PowerCurve(space.curve[0]);
  const Owned<cmsToneCurve, cmsFreeToneCurve> curve(
      power ? cmsBuildGamma(nullptr, space.curve[0])
            : cmsBuildParametricToneCurve(nullptr, kCurveWithToe, space.curve.data()));
  const Chromaticities& at = space.points;
  const cmsCIExyY white{at[0], at[1], 1};
  const cmsCIExyYTRIPLE primaries{{at[2], at[3], 1}, {at[4], at[5], 1}, {at[6], at[7], 1}};
  const std::array curves = {curve.get(), curve.get(), curve.get()};
  if (!curve) {
    return nullptr;
  }
  return LcmsProfile(gray ? cmsCreateGrayProfile(&white, curve.get())
                          : cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

// GIMP shows the description in the title bar.
void Describe(const LcmsProfile& profile, const Metadata& metadata) {
  const std::string text = ColorName(metadata);
  const Owned<cmsMLU, cmsMLUfree> description(cmsMLUalloc(nullptr, 1));
  cmsMLUsetASCII(description.get(), "en", "US", text.c_str());
  cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, description.get());
}

}  // namespace

std::string ColorName(const Metadata& metadata) {
  const std::string name = ColorSpaceOf(metadata);
  const std::vector<int> cicp = CicpOf(metadata);
  const bool telling = !name.empty() && !NamesPlainLinear(name) && !NamesSrgb(name);
  return !cicp.empty() && !telling ? "cICP " + FormatNumbers({cicp.begin(), cicp.end()})
         : telling                 ? TakeString(g_utf8_make_valid(name.c_str(), -1))
         : GammaOf(metadata) > 0   ? "Gamma " + FormatNumbers({GammaOf(metadata)}, 3)
                                   : "sRGB curve with the file's primaries";
}

bool CanShowColor(const Metadata& metadata) { return SpaceOf(metadata).has_value(); }

bool IsLinearLight(const Metadata& metadata) {
  return StatedColor(metadata).transfer == Transfer::kLinear;
}

Object<GimpColorProfile> ImpliedProfile(const Metadata& metadata, bool gray) {
  const std::optional<Space> space = SpaceOf(metadata);
  if (!space || ((gray || space->points == kRec709Chromaticities) &&
                 (space->curve == kSrgbCurve || space->curve == PowerCurve(1)))) {
    return nullptr;
  }
  const LcmsProfile profile = Build(*space, gray);
  if (!profile) {
    return nullptr;
  }
  Describe(profile, metadata);
  return Object<GimpColorProfile>(gimp_color_profile_new_from_lcms_profile(profile.get(), nullptr));
}

bool StatesNoCurve(const Metadata& metadata) {
  return metadata.color_space.empty() && metadata.icc.empty() && GammaOf(metadata) == 0 &&
         CicpOf(metadata).empty();
}

}  // namespace bellevue::gimp
