// Where an image's pixels lie in the plane, and what part of the plane is meant to be seen. For
// C++17 and later.
#ifndef BELLEVUE_WINDOWS_HPP_
#define BELLEVUE_WINDOWS_HPP_

#include <bellevue/values.hpp>

#include <cmath>
#include <cstdint>
#include <vector>

namespace bellevue {

struct Window {
  int32_t x = 0;
  int32_t y = 0;
  int32_t width = 0;
  int32_t height = 0;

  bool operator==(const Window& other) const {
    return x == other.x && y == other.y && width == other.width && height == other.height;
  }
  bool operator!=(const Window& other) const { return !(*this == other); }
};

struct Windows {
  Window data;
  Window display;
};

inline bool HasWindows(const Metadata& metadata) {
  return metadata.FindText(BELLEVUE_TEXT_ORIGIN) != nullptr ||
         metadata.FindText(BELLEVUE_TEXT_DISPLAY_WINDOW) != nullptr;
}

inline Windows WindowsOf(uint32_t width, uint32_t height, const Metadata& metadata) {
  constexpr int kFarthest = 1 << 30;  // OpenEXR's corners lie within.
  Window data{0, 0, static_cast<int32_t>(width), static_cast<int32_t>(height)};
  const std::vector<int> origin =
      FindIntegers(metadata, BELLEVUE_TEXT_ORIGIN, 2, -kFarthest, kFarthest);
  if (!origin.empty()) {
    data.x = origin[0];
    data.y = origin[1];
  }
  const std::vector<int> shown =
      FindIntegers(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW, 4, -kFarthest, INT32_MAX);
  const auto fits = [&shown](size_t axis) {
    return shown[axis + 2] > 0 && int64_t{shown[axis]} + shown[axis + 2] <= kFarthest;
  };
  const bool valid = !shown.empty() && fits(0) && fits(1);
  return {data, valid ? Window{shown[0], shown[1], shown[2], shown[3]} : data};
}

inline void SetWindows(const Windows& windows, Metadata& metadata) {
  const auto& [data, display] = windows;
  EraseText(metadata, BELLEVUE_TEXT_ORIGIN);
  EraseText(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW);
  if (data.x != 0 || data.y != 0) {
    SetText(metadata, BELLEVUE_TEXT_ORIGIN, FormatNumbers({1.0 * data.x, 1.0 * data.y}));
  }
  if (display != data) {
    SetText(metadata, BELLEVUE_TEXT_DISPLAY_WINDOW,
            FormatNumbers(
                {1.0 * display.x, 1.0 * display.y, 1.0 * display.width, 1.0 * display.height}));
  }
}

// The pixels of the plane reduced by `scale` that the window touches.
inline Window ReducedWindow(const Window& window, uint32_t scale) {
  const auto start = [scale](double at) { return std::floor(at / scale); };
  const auto length = [&](double at, double side) {
    return static_cast<int32_t>(std::ceil((at + side) / scale) - start(at));
  };
  return {static_cast<int32_t>(start(window.x)), static_cast<int32_t>(start(window.y)),
          length(window.x, window.width), length(window.y, window.height)};
}

// Those of an aligned view, whose pixels keep their place in a display window of its scale.
inline Windows WindowsOfView(const Windows& whole, const View& view) {
  const Window data = ReducedWindow(whole.data, view.scale);
  return {{data.x + static_cast<int32_t>(view.x), data.y + static_cast<int32_t>(view.y),
           static_cast<int32_t>(view.width), static_cast<int32_t>(view.height)},
          ReducedWindow(whole.display, view.scale)};
}

}  // namespace bellevue

#endif  // BELLEVUE_WINDOWS_HPP_
