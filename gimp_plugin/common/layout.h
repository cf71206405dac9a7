// The pixels that a GIMP layer can hold: grey or RGB, with or without alpha, all of one type.
#ifndef BELLEVUE_GIMP_LAYOUT_H_
#define BELLEVUE_GIMP_LAYOUT_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>

namespace bellevue::gimp {

struct Layout : Image {
  Layout() = default;
  Layout(uint32_t columns, uint32_t rows, uint32_t channel_count, uint32_t sample_type)
      : Image(columns, rows, channel_count) {
    SetType(sample_type);
  }

  void SetType(uint32_t sample_type) {
    type = sample_type;
    bits = static_cast<uint32_t>(8 * SampleBytes(type));
  }
  [[nodiscard]] bool floating() const;
  [[nodiscard]] const char* babl_type_name() const;
  [[nodiscard]] Frame ToFrame() const;

  uint32_t type = BELLEVUE_UINT8;
};

// Both work in place, with alpha raised to `exponent`.
void MultiplyByAlpha(const Layout& layout, uint8_t* rows, uint32_t row_count, float exponent);
// Returns false if there was light that straight alpha cannot show.
bool DivideByAlpha(const Layout& layout, uint8_t* rows, uint32_t row_count, float exponent);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_LAYOUT_H_
