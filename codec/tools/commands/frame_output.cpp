#include "commands/frame_output.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "formats/frame_conversion.h"
#include "formats/samples.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

Picks FirstChannels(size_t count) {
  Picks picks(count);
  std::iota(picks.begin(), picks.end(), 0);
  return picks;
}

Picks ChannelsToShow(const Frame& frame, const Request& request, Format format, Notes& notes) {
  const size_t count = frame.channels.size();
  const bool chosen = !request.read.channels.empty();
  if (HasImageChannels(frame)) {
    return FirstChannels(count);
  }
  const bool ends_in_data = count % 2 == 0 && frame.channels.back().role != BELLEVUE_ROLE_ALPHA;
  // The user's choice stands for the names, and so do Y or R, G and B before a last channel.
  const bool fits =
      count <= 4 &&
      (chosen || (ends_in_data && HasImageChannels(Picked(frame, FirstChannels(count - 1)))));
  if (fits && (!ends_in_data || request.read.alpha == AlphaPolicy::kKeep)) {
    return FirstChannels(count);
  }
  if (fits && !chosen && request.read.alpha == AlphaPolicy::kIgnore) {
    return FirstChannels(count - 1);
  }
  if (request.fit != 0 && !chosen) {
    Picks picks = PickMainLayer(frame);
    if (picks.size() < count) {
      notes.Warn("all channels but " + ListChannels(Picked(frame, picks)) +
                 " are left out of the preview");
    }
    return picks;
  }
  if (fits) {
    throw Failure("its last channel, " + frame.channels.back().name +
                  ", is not alpha; write OpenEXR, choose others with --channels, or write it as "
                  "alpha with --alpha keep");
  }
  throw Failure(FormatName(format) + " cannot hold its channels (" + ListChannels(frame) +
                "); write OpenEXR, or choose up to four with --channels");
}

void RequireOneDepth(const Frame& frame, Format format) {
  const auto odd = std::ranges::find_if_not(frame.channels, IsFraction, &Channel::type);
  if (odd != frame.channels.end()) {
    throw Failure("the image has " + TypeName(odd->type) + " samples, which " + FormatName(format) +
                  " cannot hold; write OpenEXR, or clip and round them with --bits");
  }
}

}  // namespace

std::unique_ptr<ImageReader> FitFrameToImage(std::unique_ptr<ImageReader> source,
                                             const Request& request, Format format, Notes& notes) {
  const Picks picks = ChannelsToShow(source->frame(), request, format, notes);
  source = WithPicks(std::move(source), picks);
  const Frame& frame = source->frame();
  SampleChange change{.bits = request.bits, .srgb = request.srgb};
  if (change.bits == 0) {
    RequireOneDepth(frame, format);
    change.bits = frame.pixel_bytes() == frame.channels.size() ? 8 : 16;
  }
  // Before the rounding, which dividing would magnify.
  if (frame.premultiplied && HasAlpha(frame) &&
      !(format == Format::kTga && request.read.alpha == AlphaPolicy::kKeep)) {
    change.premultiplied = false;
    NoteStraightAlpha(format, notes);
  }
  return AsImage(WithSamples(std::move(source), change, notes));
}

}  // namespace bellevue::tools
