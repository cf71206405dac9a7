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

  explicit Layout(const Picture& picture)
      : Layout(picture.width, picture.height, picture.channel_count, picture.type) {}

  void SetType(uint32_t sample_type) {
    type = sample_type;
    bits = static_cast<uint32_t>(8 * SampleBytes(type));
  }
  [[nodiscard]] bool floating() const { return type == BELLEVUE_HALF || type == BELLEVUE_FLOAT; }
  [[nodiscard]] bool has_8_or_16_bits() const {
    return type == BELLEVUE_UINT8 || type == BELLEVUE_UINT16;
  }
  [[nodiscard]] const char* babl_type_name() const;
  [[nodiscard]] Frame ToFrame() const;

  uint32_t type = BELLEVUE_UINT8;
};

// In place, to this kind of alpha from the other. `color` has the exponent of alpha.
void ConvertAlpha(const Layout& layout, const Metadata& color, uint32_t alpha, uint8_t* rows,
                  uint32_t row_count);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_LAYOUT_H_
