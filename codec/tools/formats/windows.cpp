#include "formats/windows.h"

#include <bellevue/values.hpp>

#include <cmath>
#include <vector>

namespace bellevue::tools {
namespace {

constexpr int kFarthest = 1 << 30;  // OpenEXR's corners lie within.

int32_t Floor(double value) { return static_cast<int32_t>(std::floor(value)); }

}  // namespace

bool HasWindows(const Metadata& metadata) {
  return metadata.FindText(BELLEVUE_TEXT_ORIGIN) != nullptr ||
         metadata.FindText(BELLEVUE_TEXT_DISPLAY_WINDOW) != nullptr;
}

Windows WindowsOf(const Frame& frame, const Metadata& metadata) {
  Window data{0, 0, static_cast<int32_t>(frame.width), static_cast<int32_t>(frame.height)};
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

void SetWindows(const Windows& windows, Metadata& metadata) {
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

Windows WindowsOfView(const Windows& whole, const View& view) {
  const double scale = view.scale;
  const auto& [data, display] = whole;
  return {{Floor(data.x / scale + view.x), Floor(data.y / scale + view.y),
           static_cast<int32_t>(view.width), static_cast<int32_t>(view.height)},
          {Floor(display.x / scale), Floor(display.y / scale), -Floor(-display.width / scale),
           -Floor(-display.height / scale)}};
}

}  // namespace bellevue::tools
