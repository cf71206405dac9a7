// Where an image's pixels lie, and what part of the plane is meant to be seen.
#ifndef BELLEVUE_TOOLS_FORMATS_WINDOWS_H_
#define BELLEVUE_TOOLS_FORMATS_WINDOWS_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>

namespace bellevue::tools {

struct Window {
  int32_t x = 0;
  int32_t y = 0;
  int32_t width = 0;
  int32_t height = 0;

  bool operator==(const Window&) const = default;
};

struct Windows {
  Window data;
  Window display;
};

bool HasWindows(const Metadata& metadata);
Windows WindowsOf(const Frame& frame, const Metadata& metadata);
void SetWindows(const Windows& windows, Metadata& metadata);
// The view's pixels keep their place in a display window of the view's scale.
Windows WindowsOfView(const Windows& whole, const View& view);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_WINDOWS_H_
