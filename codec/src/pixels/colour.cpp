#include "pixels/colour.h"

#include <bit>
#include <cmath>
#include <cstdint>

#include "common/samples.h"

namespace bellevue::core::pixels {
namespace {

using Triple = std::array<double, 3>;

constexpr Matrix kBradford = {
    {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

Triple Times(const Matrix& matrix, const Triple& column) {
  Triple product{};
  for (size_t i = 0; i < 9; ++i) {
    product[i / 3] += matrix[i / 3][i % 3] * column[i % 3];
  }
  return product;
}

Matrix Times(const Matrix& left, const Matrix& right) {
  Matrix product{};
  for (size_t i = 0; i < 27; ++i) {
    product[i / 9][i % 3] += left[i / 9][i / 3 % 3] * right[i / 3 % 3][i % 3];
  }
  return product;
}

// Not finite if there is none.
Matrix Inverse(const Matrix& m) {
  const auto cofactor = [&m](size_t row, size_t column) {
    return m[(row + 1) % 3][(column + 1) % 3] * m[(row + 2) % 3][(column + 2) % 3] -
           m[(row + 1) % 3][(column + 2) % 3] * m[(row + 2) % 3][(column + 1) % 3];
  };
  const double determinant =
      m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2);
  Matrix inverse{};
  for (size_t i = 0; i < 9; ++i) {
    inverse[i / 3][i % 3] = cofactor(i % 3, i / 3) / determinant;
  }
  return inverse;
}

Matrix Diagonal(const Triple& d) { return {{{d[0], 0, 0}, {0, d[1], 0}, {0, 0, d[2]}}}; }

// From RGB to Bradford's cone responses, scaled so that white gives 1 in each.
Matrix ToAdaptedCones(const Chromaticities& xy) {
  const Triple white = {xy[0] / xy[1], 1, (1 - xy[0] - xy[1]) / xy[1]};
  const Matrix primaries = {{{xy[2], xy[4], xy[6]},
                             {xy[3], xy[5], xy[7]},
                             {1 - xy[2] - xy[3], 1 - xy[4] - xy[5], 1 - xy[6] - xy[7]}}};
  const Matrix to_xyz = Times(primaries, Diagonal(Times(Inverse(primaries), white)));
  return Times(Inverse(Diagonal(Times(kBradford, white))), Times(kBradford, to_xyz));
}

// These three are arithmetic alone, so they become vector code and are the same on every system.
// They are good to about a part in a million.
inline float Log2(float value) {
  constexpr int32_t kRootOfHalf = 0x3F3504F3;
  const int32_t exponent = (std::bit_cast<int32_t>(value) - kRootOfHalf) >> 23;
  const auto mantissa = std::bit_cast<float>(std::bit_cast<int32_t>(value) - exponent * (1 << 23));
  const float z = (mantissa - 1) / (mantissa + 1);
  const float square = z * z;
  return static_cast<float>(exponent) +
         z * (2.88539008F + square * (0.96179669F + square * (0.57707802F + square * 0.4256F)));
}

inline float Exp2(float value) {
  const float within = Choose(value > -126, Choose(value < 127, value, 127), -126);
  const auto biased = static_cast<int32_t>(within + 127.5F);
  const float f = within - static_cast<float>(biased - 127);
  const float tail = 0.00961813F + f * (0.00133939F + f * 0.00015404F);
  return std::bit_cast<float>(biased << 23) *
         (1 + f * (0.69314718F + f * (0.24022651F + f * (0.05550340F + f * tail))));
}

// A negative base keeps its sign, and what is not finite stays.
inline float Power(float base, float exponent) {
  const float size = std::abs(base);
  const float power = std::copysign(Exp2(exponent * Log2(size)), base);
  return Choose(size > 0, Choose(size < HUGE_VALF, power, base), base);
}

// A straight line up to `knee`, and then a shifted power.
void UndoCurveWithToe(float knee, float slope, float shift, float exponent, float* values,
                      size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const float power = Power((values[i] + shift) / (1 + shift), exponent);
    values[i] = Choose(values[i] <= knee, values[i] / slope, power);
  }
}

// ITU-R BT.2100 gives both curves, and BT.2408 their diffuse white.
float LightOfPq(float value) {
  const float root = Power(Choose(value > 0, Choose(value < 1, value, 1), 0), 1 / 78.84375F);
  const float above = Choose(root > 0.8359375F, root - 0.8359375F, 0);
  return Power(above / (18.8515625F - 18.6875F * root), 1 / 0.1593017578F) * (10000.0F / 203);
}

float LightOfHlg(float value) {
  const float high = (Exp2((value - 0.55991073F) * (1.44269504F / 0.17883277F)) + 0.28466892F) / 12;
  return Choose(value <= 0.5F, value * value / 3, high) / 0.26496256F;
}

}  // namespace

std::optional<Matrix> MatrixToSrgb(const Chromaticities& chromaticities) {
  const Matrix matrix =
      Times(Inverse(ToAdaptedCones(kRec709Chromaticities)), ToAdaptedCones(chromaticities));
  for (size_t i = 0; i < 9; ++i) {
    if (!(std::abs(matrix[i / 3][i % 3]) < 1000)) {
      return std::nullopt;
    }
  }
  return matrix;
}

bool IsNearlyIdentity(const Matrix& matrix) {
  for (size_t i = 0; i < 9; ++i) {
    if (std::abs(matrix[i / 3][i % 3] - (i % 4 == 0 ? 1 : 0)) > 0.001) {
      return false;
    }
  }
  return true;
}

void ToLight(const Colorimetry& colour, float* values, size_t count) {
  switch (colour.transfer) {
    case Transfer::kSrgb:
      return UndoCurveWithToe(0.04045F, 12.92F, 0.055F, 2.4F, values, count);
    case Transfer::kRec709:
      return UndoCurveWithToe(0.081F, 4.5F, 0.099F, 1 / 0.45F, values, count);
    case Transfer::kGamma:
      return UndoCurveWithToe(-HUGE_VALF, 1, 0, static_cast<float>(colour.gamma), values, count);
    case Transfer::kPq:
    case Transfer::kHlg:
      std::transform(values, values + count, values,
                     colour.transfer == Transfer::kPq ? LightOfPq : LightOfHlg);
      return;
    case Transfer::kLinear:
    case Transfer::kUnknown:
      return;
  }
}

void Mix(const Matrix& matrix, float* red, float* green, float* blue, size_t count) {
  std::array<float, 9> m{};
  for (size_t i = 0; i < 9; ++i) {
    m[i] = static_cast<float>(matrix[i / 3][i % 3]);
  }
  for (size_t i = 0; i < count; ++i) {
    const std::array<float, 3> rgb = {red[i], green[i], blue[i]};
    red[i] = m[0] * rgb[0] + m[1] * rgb[1] + m[2] * rgb[2];
    green[i] = m[3] * rgb[0] + m[4] * rgb[1] + m[5] * rgb[2];
    blue[i] = m[6] * rgb[0] + m[7] * rgb[1] + m[8] * rgb[2];
  }
}

void LightToSrgb(float* values, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const float curved = 1.055F * (Power(values[i], 1 / 2.4F) - 1) + 1;
    values[i] = Choose(values[i] <= 0.0031308F, 12.92F * values[i], curved);
  }
}

}  // namespace bellevue::core::pixels
