#include "formats/output.h"

#include <bellevue/channels.hpp>
#include <bellevue/colour.hpp>

#include <algorithm>
#include <string>
#include <utility>

#include "formats/exr/exr.h"
#include "formats/lost_metadata.h"
#include "formats/png.h"
#include "formats/pnm.h"
#include "formats/samples.h"
#include "formats/tga.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

std::unique_ptr<ImageReader> FitToExr(std::unique_ptr<ImageReader> source,
                                      const WriteOptions& options, Notes& notes) {
  source = WithSamples(std::move(source), options.samples, notes);
  const Frame& frame = source->frame();
  SampleChange change{.floating = true};
  if (std::ranges::any_of(frame.channels, IsFraction, &Channel::type)) {
    notes.Add(std::string("its samples become 0 to 1, as half for 8 bits and float for 16") +
              (GammaOf(source->metadata()) == 1 ? "" : ", and are not converted to linear light"));
  }
  if (!frame.premultiplied && HasAlpha(frame) && options.alpha != AlphaPolicy::kKeep) {
    change.alpha = BELLEVUE_ALPHA_PREMULTIPLIED;
    notes.Add(
        "its colour is multiplied by alpha, as readers of OpenEXR expect (--alpha keep leaves it)");
  }
  return WithSamples(std::move(source), change, notes);
}

// The channels to write as grey or RGB. The last of two or four is taken for alpha.
Picks ChannelsToWrite(const ImageReader& source, const WriteOptions& options, Notes& notes) {
  const Frame& frame = source.frame();
  const size_t count = frame.channels.size();
  const bool chosen = options.channels_are_chosen;
  const bool ends_in_data = count % 2 == 0 && frame.channels.back().role != BELLEVUE_ROLE_ALPHA;
  const bool fits =
      count <= 4 && (chosen || source.has_stated_names() ||
                     HasColorNames(Picked(frame, FirstChannels(count - (ends_in_data ? 1 : 0)))));
  if (fits && ends_in_data && options.alpha == AlphaPolicy::kKeep) {
    return FirstChannels(count);
  }
  if (fits && ends_in_data && !chosen && options.alpha == AlphaPolicy::kIgnore) {
    return FirstChannels(count - 1);
  }
  Picks main = PickPicture(frame);
  const Frame picture = Picked(frame, main);
  if (options.preview && !chosen) {
    if (main.size() < count) {
      notes.Warn("all channels but " + ListChannels(picture) + " are left out of the preview");
    }
    return main;
  }
  if (fits && ends_in_data) {
    throw Failure("its last channel, " + frame.channels.back().name + ", is not alpha; " +
                  (chosen ? "choose others with --channels" : "drop it with --alpha ignore") +
                  ", write it as alpha with --alpha keep, or write OpenEXR");
  }
  if (!fits && !(main.size() == count && HasColorNames(picture))) {
    throw Failure(FormatName(options.format) + " cannot hold its channels (" + ListChannels(frame) +
                  "); write OpenEXR, or choose up to four with --channels");
  }
  return fits ? FirstChannels(count) : main;
}

uint32_t BitsToWrite(const Frame& frame, const WriteOptions& options) {
  const auto odd = std::ranges::find_if_not(frame.channels, IsFraction, &Channel::type);
  if (options.samples.bits == 0 && odd != frame.channels.end()) {
    throw Failure("the image has " + TypeName(odd->type) + " samples, which " +
                  FormatName(options.format) +
                  " cannot hold; write OpenEXR, or clip and round them with --bits");
  }
  const uint32_t own = frame.pixel_bytes() == frame.channels.size() ? 8 : 16;
  const uint32_t bits = options.samples.bits != 0 ? options.samples.bits : own;
  if (options.format == Format::kTga && bits != 8) {
    throw Failure(
        "the image has 16-bit samples, which an ordinary TGA cannot hold; write PNG or PAM, or "
        "round them with --bits 8");
  }
  return bits;
}

}  // namespace

std::unique_ptr<ImageReader> FitToFormat(std::unique_ptr<ImageReader> source,
                                         const WriteOptions& options, Notes& notes) {
  if (options.format == Format::kExr) {
    return FitToExr(std::move(source), options, notes);
  }
  const bool was_integer_color = source->image().has_value();
  const Picks picks = ChannelsToWrite(*source, options, notes);
  source = WithPicks(std::move(source), picks);
  SampleChange change = options.samples;
  change.bits = BitsToWrite(source->frame(), options);
  if (source->frame().premultiplied && HasAlpha(source->frame()) &&
      !(options.format == Format::kTga && options.alpha == AlphaPolicy::kKeep)) {
    // Dividing comes before the rounding, which it would magnify, but where released versions
    // gave other values.
    if (was_integer_color) {
      source = WithSamples(std::move(source), std::exchange(change, {}), notes);
    }
    change.alpha = BELLEVUE_ALPHA_STRAIGHT;
    if (!options.in_place && options.format != Format::kPgm && options.format != Format::kPpm) {
      notes.Add("its premultiplied colour is divided by alpha, as readers of " +
                FormatName(options.format) + " expect (a TGA keeps it as it is with --alpha keep)");
    }
  }
  source = WithSamples(std::move(source), change, notes);
  if (!source->image()) {
    source->TakeAsColor();
  }
  return source;
}

void WriteImage(ImageReader& source, const WriteOptions& options, OutputFile& file, Notes& notes,
                PaletteIndexer* palette) {
  const Format format = options.format;
  const Metadata& metadata = source.metadata();
  const std::optional<Image> image = source.image();
  std::unique_ptr<ImageWriter> writer;
  if (format == Format::kExr || !image) {
    writer = CreateExr(file, source.frame(), metadata, options.threads, notes);
  } else {
    writer = format == Format::kTga ? CreateTga(file, *image, metadata, options.run_length, notes)
             : format == Format::kPng
                 ? CreatePng(file, *image, metadata, palette, options.uncompressed, notes)
                 : CreatePnm(file, *image, metadata, format, notes);
    NoteLostAttributes(metadata, FormatName(format), notes);
  }
  CopyImage(source, *writer);
}

}  // namespace bellevue::tools
