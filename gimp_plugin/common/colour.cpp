#include "common/colour.h"

#include <lcms2.h>
#include <bellevue/colour.hpp>

#include <array>
#include <optional>
#include <vector>

namespace bellevue::gimp {
namespace {

// The x and y of white, red, green and blue.
using Points = std::array<double, 8>;
constexpr Points kRec709 = {0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06};

// ICC's g, a, b, c and d: light is (a * x + b)^g from d upwards, and c * x below.
using Curve = std::array<double, 5>;
constexpr Curve kSrgbCurve = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
constexpr Curve kVideoCurve = {1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081};
constexpr Curve PowerCurve(double gamma) { return {gamma, 1, 0, 0, 0}; }

struct Space {
  Points points;
  Curve curve;
};

// The codes are those of ITU-T H.273.
std::optional<Points> PointsOfCode(int primaries) {
  switch (primaries) {
    case 1:
      return kRec709;
    case 5:
      return Points{0.3127, 0.3290, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06};
    case 6:
    case 7:
      return Points{0.3127, 0.3290, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070};
    case 9:
      return Points{0.3127, 0.3290, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046};
    case 11:
      return Points{0.314, 0.351, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060};
    case 12:
      return Points{0.3127, 0.3290, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060};
    default:
      return std::nullopt;
  }
}

std::optional<Curve> CurveOfCode(int transfer) {
  switch (transfer) {
    case 1:
    case 6:
    case 14:
    case 15:
      return kVideoCurve;
    case 4:
      return PowerCurve(2.2);
    case 5:
      return PowerCurve(2.8);
    case 8:
      return PowerCurve(1);
    case 13:
      return kSrgbCurve;
    default:
      return std::nullopt;
  }
}

std::optional<Space> SpaceOf(const Metadata& metadata) {
  if (const std::vector<int> cicp = CicpOf(metadata); !cicp.empty()) {
    const auto points = PointsOfCode(cicp[0]);
    const auto curve = CurveOfCode(cicp[1]);
    const bool full_range_rgb = cicp[2] == 0 && cicp[3] == 1;
    return points && curve && full_range_rgb ? std::optional(Space{*points, *curve}) : std::nullopt;
  }
  const double gamma = GammaOf(metadata);
  Space space{kRec709, gamma > 0 ? PowerCurve(gamma) : kSrgbCurve};
  std::ranges::copy(FindNumbers(metadata, BELLEVUE_TEXT_CHROMATICITIES, 8), space.points.begin());
  return space;
}

using LcmsProfile = Owned<void, cmsCloseProfile>;

LcmsProfile Build(const Space& space, bool gray) {
  constexpr int kCurveWithToe = 4;
  const bool power = space.curve == PowerCurve(space.curve[0]);
  const Owned<cmsToneCurve, cmsFreeToneCurve> curve(
      power ? cmsBuildGamma(nullptr, space.curve[0])
            : cmsBuildParametricToneCurve(nullptr, kCurveWithToe, space.curve.data()));
  const Points& at = space.points;
  const cmsCIExyY white{at[0], at[1], 1};
  const cmsCIExyYTRIPLE primaries{{at[2], at[3], 1}, {at[4], at[5], 1}, {at[6], at[7], 1}};
  const std::array curves = {curve.get(), curve.get(), curve.get()};
  if (!curve || white.y <= 0) {
    return nullptr;
  }
  return LcmsProfile(gray ? cmsCreateGrayProfile(&white, curve.get())
                          : cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

// GIMP shows the description in the title bar.
void Describe(const LcmsProfile& profile, const Metadata& metadata) {
  const std::vector<int> cicp = CicpOf(metadata);
  const std::string text = !cicp.empty() ? "cICP " + FormatNumbers({cicp.begin(), cicp.end()})
                           : GammaOf(metadata) > 0
                               ? "Gamma " + FormatNumbers({GammaOf(metadata)}, 3)
                               : "sRGB curve with the file's primaries";
  const Owned<cmsMLU, cmsMLUfree> description(cmsMLUalloc(nullptr, 1));
  cmsMLUsetASCII(description.get(), "en", "US", text.c_str());
  cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, description.get());
}

}  // namespace

bool CanShowColor(const Metadata& metadata) { return SpaceOf(metadata).has_value(); }

bool IsLinearLight(const Metadata& metadata) {
  const std::optional<Space> space = SpaceOf(metadata);
  return space && space->curve == PowerCurve(1);
}

Object<GimpColorProfile> ImpliedProfile(const Metadata& metadata, bool gray) {
  const std::optional<Space> space = SpaceOf(metadata);
  if (!space || ((gray || space->points == kRec709) &&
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

}  // namespace bellevue::gimp
