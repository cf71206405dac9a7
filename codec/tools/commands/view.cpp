#include "commands/view.h"

#include <algorithm>
#include <string>
#include <utility>

#include "formats/conversion.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

std::string SizeOf(const Window& window) {
  return std::to_string(window.width) + "x" + std::to_string(window.height);
}

uint32_t ScaleFor(const Windows& whole, const Request& request) {
  uint32_t scale = std::max(request.view.scale, 1U);
  for (; request.fit != 0 && scale < BELLEVUE_MAX_SCALE; scale *= 2) {
    const Window shown = ReducedWindow(request.display_window ? whole.display : whole.data, scale);
    if (std::cmp_less_equal(std::max(shown.width, shown.height), request.fit)) {
      break;
    }
  }
  return scale;
}

Window RegionOf(const Window& display, const View& region) {
  if (region.width == 0) {
    return display;
  }
  if (std::cmp_greater(region.x + region.width, display.width) ||
      std::cmp_greater(region.y + region.height, display.height)) {
    throw Failure("the region lies outside its display window of " + SizeOf(display) + " pixels");
  }
  return WindowsOfView({display, display}, View(1, region.x, region.y, region.width, region.height))
      .data;
}

// The least of the data window, though never nothing, that has all of its pixels in `wanted`.
View ViewCovering(const Window& wanted, const Window& data, uint32_t scale) {
  const auto span = [](int64_t start, int64_t size, int64_t most) {
    const int64_t first = std::clamp<int64_t>(start, 0, most - 1);
    return std::pair<uint32_t, uint32_t>(first, std::clamp(start + size, first + 1, most) - first);
  };
  const auto [x, width] = span(int64_t{wanted.x} - data.x, wanted.width, data.width);
  const auto [y, height] = span(int64_t{wanted.y} - data.y, wanted.height, data.height);
  return View(scale, x, y, width, height);
}

bool LosesDisplayWindow(const Windows& windows, Format output) {
  // PNG's offset says that much.
  const Window implied{0, 0, windows.data.width, windows.data.height};
  return output != Format::kExr && windows.display != windows.data &&
         !(output == Format::kPng && windows.display == implied);
}

}  // namespace

std::unique_ptr<ImageReader> RequestedView(std::unique_ptr<BellevueReader> reader,
                                           const Request& request, Format output, Notes& notes) {
  const Windows whole =
      WindowsOf(reader->frame().width, reader->frame().height, reader->metadata());
  const bool placed = output == Format::kExr;
  const bool framed = request.display_window && whole.display != whole.data;
  View view = request.view;
  view.scale = ScaleFor(whole, request);
  const Window data = ReducedWindow(whole.data, view.scale);
  const Window display = ReducedWindow(whole.display, view.scale);
  const Window wanted = framed ? RegionOf(display, request.view) : data;
  if (framed) {
    CheckSize(wanted.width, wanted.height, request.read.context.limits);
    view = ViewCovering(wanted, data, view.scale);
  }
  reader->SetView(view, request.weigh_alpha, placed);
  std::unique_ptr<ImageReader> source = ApplyReadOptions(std::move(reader), request.read, !placed);
  if (framed) {
    const Windows windows = placed ? Windows{wanted, display} : Windows{};
    return Reframed(std::move(source), WindowsOfView(whole, view).data, wanted, windows);
  }
  if (LosesDisplayWindow(whole, output) && HasWindows(source->metadata())) {
    notes.Add("its display window of " + SizeOf(whole.display) + " is lost, since " +
              FormatName(output) + " shows only its data window of " + SizeOf(whole.data) +
              " (--display-window pads or crops to it)");
  }
  return source;
}

}  // namespace bellevue::tools
