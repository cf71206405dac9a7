#include "formats/tga_record/stored_values.h"

#include <algorithm>
#include <type_traits>

#include "formats/tga.h"

namespace bellevue::tools {
namespace {

// Calls `work` with the size as a constant, so that its loop over the bytes is unrolled.
template <class Work>
void WithPixelBytes(uint32_t pixel_bytes, Work work) {
  if (pixel_bytes == 1) {
    work(std::integral_constant<size_t, 1>());
  } else if (pixel_bytes == 2) {
    work(std::integral_constant<size_t, 2>());
  } else if (pixel_bytes == 3) {
    work(std::integral_constant<size_t, 3>());
  } else {
    work(std::integral_constant<size_t, 4>());
  }
}

// Widening keeps the five bits at the top of each sample.
uint32_t Pack1555(uint32_t color) {
  return (color >> 16 & 0x8000) | (color >> 9 & 0x7C00) | (color >> 6 & 0x03E0) |
         (color >> 3 & 0x001F);
}

}  // namespace

void LoadStoredValues(const uint8_t* bytes, uint32_t pixel_bytes, std::span<uint32_t> values) {
  WithPixelBytes(pixel_bytes, [&](auto size) {
    for (size_t x = 0; x < values.size(); ++x) {
      uint32_t value = 0;
      for (size_t i = 0; i < size; ++i) {
        value |= uint32_t{bytes[x * size + i]} << (8 * i);
      }
      values[x] = value;
    }
  });
}

void AppendStoredValues(std::span<const uint32_t> values, uint32_t pixel_bytes,
                        std::vector<uint8_t>& bytes) {
  const size_t start = bytes.size();
  bytes.resize(start + values.size() * pixel_bytes);
  WithPixelBytes(pixel_bytes, [&](auto size) {
    uint8_t* out = &bytes[start];
    for (const uint32_t value : values) {
      for (size_t i = 0; i < size; ++i) {
        *out++ = static_cast<uint8_t>(value >> (8 * i));
      }
    }
  });
}

ValuePredictor::ValuePredictor(const TgaLayout& layout, bool has_alpha)
    : layout_(layout), has_alpha_(has_alpha) {
  if (layout.kind != kTgaIndexed && !has_alpha && layout.pixel_bytes % 2 == 0) {
    spare_shift_ = layout.kind == kTgaGrey ? 8 : layout.pixel_bytes == 2 ? 15 : 24;
  }
  for (const Rgba& entry : layout.palette) {
    colors_.push_back(ColorOf(entry.data()));
  }
  std::ranges::sort(colors_);
  colors_.erase(std::unique(colors_.begin(), colors_.end()), colors_.end());
  last_index_of_color_.resize(colors_.size());
  color_of_entry_.resize(layout.palette.size());
  for (size_t entry = layout.palette.size(); entry-- > 0;) {
    color_of_entry_[entry] = FindColor(ColorOf(layout.palette[entry].data()));
    last_index_of_color_[color_of_entry_[entry]] =
        layout.first_index + static_cast<uint32_t>(entry);
  }
}

bool ValuePredictor::has_choices() const {
  return spare_shift_ != 0 || colors_.size() < layout_.palette.size();
}

uint32_t ValuePredictor::ColorOf(const uint8_t* pixel) const {
  if (layout_.kind == kTgaGrey) {
    return pixel[0] | (has_alpha_ ? uint32_t{pixel[1]} << 8 : 0);
  }
  return uint32_t{pixel[0]} << 16 | uint32_t{pixel[1]} << 8 | pixel[2] |
         (has_alpha_ ? uint32_t{pixel[3]} << 24 : 0);
}

size_t ValuePredictor::FindColor(uint32_t color) const {
  const auto found = std::ranges::lower_bound(colors_, color);
  if (found == colors_.end() || *found != color) {
    FailRecord("the image has a colour that is not in its palette");
  }
  return found - colors_.begin();
}

void ValuePredictor::Record(std::span<const uint32_t> values, ExceptionWriter& choices) {
  if (!has_choices()) {
    return;
  }
  const bool indexed = layout_.kind == kTgaIndexed;
  for (const uint32_t value : values) {
    uint32_t& expected =
        indexed ? last_index_of_color_[color_of_entry_[layout_.PaletteEntry(value)]] : last_spare_;
    if (const uint32_t choice = value >> spare_shift_; choice == expected) {
      choices.Pass();
    } else {
      choices.Put(choice);
      expected = choice;
    }
  }
}

void ValuePredictor::Restore(const uint8_t* pixels, ExceptionReader& choices,
                             std::span<uint32_t> values) {
  const size_t channels = layout_.color_channels() + (has_alpha_ ? 1 : 0);
  for (size_t x = 0; x < values.size(); ++x) {
    values[x] = ColorOf(pixels + x * channels);
  }
  if (layout_.right_first) {
    std::ranges::reverse(values);
  }
  if (layout_.kind == kTgaIndexed) {
    size_t color = FindColor(values.front());
    for (uint32_t& value : values) {
      color = colors_[color] == value ? color : FindColor(value);
      value = last_index_of_color_[color] = choices.Next().value_or(last_index_of_color_[color]);
    }
    return;
  }
  if (layout_.kind == kTgaTrueColor && layout_.pixel_bytes == 2) {
    std::ranges::transform(values, values.begin(), Pack1555);
  }
  if (spare_shift_ != 0) {
    for (uint32_t& value : values) {
      last_spare_ = choices.Next().value_or(last_spare_);
      value |= last_spare_ << spare_shift_;
    }
  }
}

}  // namespace bellevue::tools
