// From an image's curve and primaries to those of sRGB, on runs of floats.
#ifndef BELLEVUE_PIXELS_COLOUR_H_
#define BELLEVUE_PIXELS_COLOUR_H_

#include <bellevue/colour.hpp>

#include <array>
#include <cstddef>
#include <optional>

namespace bellevue::core::pixels {

using Matrix = std::array<std::array<double, 3>, 3>;

// With white adapted by Bradford's method, as OpenColorIO's configurations for ACES do. Nothing if
// the chromaticities span no space.
std::optional<Matrix> MatrixToSrgb(const Chromaticities& chromaticities);
bool IsNearlyIdentity(const Matrix& matrix);

// Diffuse white becomes 1.
void ToLight(const Colorimetry& colour, float* values, size_t count);
void Mix(const Matrix& matrix, float* red, float* green, float* blue, size_t count);
void LightToSrgb(float* values, size_t count);

}  // namespace bellevue::core::pixels

#endif  // BELLEVUE_PIXELS_COLOUR_H_
