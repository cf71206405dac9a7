// The functions of show.h: a look becomes a selection, a view and a converter.
#include <bellevue/show.h>

#include <algorithm>
#include <vector>

#include "api/arguments.h"
#include "api/conversions.h"
#include "api/decoder.h"
#include "api/frames.h"
#include "common/samples.h"

namespace bellevue::core::api {
namespace {

bellevue_look DefaultLook() {
  bellevue_look look{};
  look.struct_size = sizeof(look);
  look.layout = BELLEVUE_LAYOUT_RGBA;
  look.alpha = BELLEVUE_ALPHA_STRAIGHT;
  look.curve = BELLEVUE_CURVE_AUTO;
  return look;
}

bellevue_look CheckedLook(const bellevue_look* theirs) {
  const bellevue_look look = Import(WithWholePointers(theirs, "look"), DefaultLook(), "look");
  CheckAtMost(look.layout, BELLEVUE_LAYOUT_BGRA, "look.layout");
  CheckAtMost(look.bottom_up, 1, "look.bottom_up");
  return look;
}

uint32_t ScaleOf(const bellevue_look& look, const ViewSettings& settings) {
  if (look.fit_side == 0) {
    const bellevue_view view{sizeof(view), look.scale, 0, 0, 0, 0, 0};
    return CheckedView(&view, BELLEVUE_MAX_ALIGNED_SCALE).scale;
  }
  const auto longest = [&settings](uint32_t scale) {
    return std::max(settings.across.Blocks(scale), settings.down.Blocks(scale));
  };
  uint32_t scale = ScaleToFit(longest(1), look.fit_side, look.fit, BELLEVUE_MAX_ALIGNED_SCALE);
  // Off the grid, a side may have one pixel more.
  while (look.fit == BELLEVUE_FIT_WITHIN && longest(scale) > look.fit_side &&
         scale < BELLEVUE_MAX_ALIGNED_SCALE) {
    scale *= 2;
  }
  return scale;
}

SampleType TypeOf(const bellevue_look& look, const PixelFormat& decoded) {
  if (look.type != BELLEVUE_TYPE_OWN) {
    return CheckedType(look.type);
  }
  const bool alike = std::ranges::count(decoded.channels(), decoded[0].type, &Channel::type) ==
                     std::ssize(decoded.channels());
  return alike ? decoded[0].type : SampleType::kFloat;
}

// `picture` is grey or RGB, and perhaps alpha.
Selection Arranged(const pixels::Picks& picture, uint32_t layout, SampleType type) {
  const size_t step = picture.size() >= 3 ? 1 : 0;
  Selection selection;
  if (layout <= BELLEVUE_LAYOUT_GREY_ALPHA) {
    selection.Add(BELLEVUE_CHANNEL_LUMA, type);
  }
  for (size_t i = 0; layout >= BELLEVUE_LAYOUT_RGB && i < 3; ++i) {
    selection.Add(picture[step * (layout == BELLEVUE_LAYOUT_BGRA ? 2 - i : i)], type);
  }
  if (layout != BELLEVUE_LAYOUT_GREY && layout != BELLEVUE_LAYOUT_RGB) {
    selection.Add(picture.size() % 2 == 0 ? picture.back() : BELLEVUE_CHANNEL_OPAQUE, type);
  }
  return selection;
}

bellevue_picture Show(Decoder& decoder, const bellevue_look* theirs) {
  const bellevue_look look = CheckedLook(theirs);
  const PixelFormat& format = decoder.file().named_format();
  const pixels::Picks sources =
      pixels::PickPicture(format, look.channels != nullptr ? look.channels : "");

  Reading reading = decoder.WholeImage(look.scale > 1 || look.fit_side != 0);
  ViewSettings& settings = reading.settings;
  settings.scale = ScaleOf(look, settings);
  settings.weigh_by_alpha = look.weigh_by_alpha != 0;
  reading.view = CheckedRegion(
      {sizeof(bellevue_view), settings.scale, look.x, look.y, look.width, look.height, 0},
      settings.across.Blocks(settings.scale), settings.down.Blocks(settings.scale));
  reading.bottom_up = look.bottom_up != 0;
  reading.effects = sources.size() < format.size() ? BELLEVUE_EFFECT_CHANNELS_LEFT_OUT : 0;

  // The channels are decoded in the file's order, in which they need no copy.
  settings.selection = {};
  std::vector<Channel> channels;
  pixels::Picks picture(sources.size());
  for (size_t c = 0; c < format.size(); ++c) {
    if (const auto place = std::ranges::find(sources, c); place != sources.end()) {
      picture[place - sources.begin()] = channels.size();
      settings.selection.Add(c, format[c].type);
      channels.push_back(format[c]);
    }
  }
  const PixelFormat decoded(channels, format.premultiplied());
  const auto layout =
      look.layout != BELLEVUE_LAYOUT_OWN ? look.layout : static_cast<uint32_t>(sources.size());
  const SampleType type = TypeOf(look, decoded);
  const Selection arranged = Arranged(picture, layout, type);
  const bellevue_conversion conversion{sizeof(conversion), nullptr,       0, look.alpha,
                                       look.curve,         look.exposure, 0, 0};
  const bool may_recolour =
      look.curve != BELLEVUE_CURVE_AS_STORED &&
      (look.curve != BELLEVUE_CURVE_AUTO || UnitOf(decoded[picture[0]].type) == 1);
  reading.converter = std::make_shared<pixels::Converter>(
      decoded, decoder.file().CopyOfMetadata(may_recolour), arranged, picture,
      CheckedConversion(&conversion), ResolveSimd(decoder.context().simd));

  bellevue_picture shown{};
  shown.width = reading.view.width;
  shown.height = reading.view.height;
  shown.layout = layout;
  shown.channel_count = static_cast<uint32_t>(arranged.channels.size());
  shown.type = static_cast<uint32_t>(type);
  shown.premultiplied = reading.converter->premultiplied() && sources.size() % 2 == 0 ? 1 : 0;
  shown.scale = settings.scale;
  shown.source_count = static_cast<uint32_t>(sources.size());
  std::ranges::transform(sources, shown.sources, [](size_t c) { return static_cast<uint32_t>(c); });
  decoder.Set(std::move(reading));
  shown.effects = decoder.effects();
  return shown;
}

Result ReadPicture(Decoder& decoder, const bellevue_picture& picture, const Heap& heap) {
  const uint64_t bytes = uint64_t{picture.width} * picture.height * picture.channel_count *
                         TraitsOf(static_cast<SampleType>(picture.type)).bytes;
  CheckBytes(bytes, decoder.context());
  Result pixels(heap.Allocate(static_cast<size_t>(std::min<uint64_t>(bytes, SIZE_MAX))), heap);
  decoder.ReadRows(0, picture.height, pixels.get(), 0);
  return pixels;
}

}  // namespace
}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = bellevue::core::api;

void bellevue_look_init(bellevue_look* look, size_t struct_size) {
  const bellevue_look defaults = api::DefaultLook();
  api::ExportBytes(&defaults, sizeof(defaults), look, struct_size);
}

bellevue_status bellevue_decoder_show(bellevue_decoder* decoder, const bellevue_look* look,
                                      bellevue_picture* picture, bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    api::Export(api::Show(opened, look), picture, "picture");
  });
}

uint32_t bellevue_decoder_effects(const bellevue_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.effects() : 0;
}

bellevue_status bellevue_show(const void* file, size_t file_size, const bellevue_look* look,
                              const bellevue_context* context, bellevue_picture* picture,
                              void** pixels, bellevue_error* error) {
  api::Clear(pixels);
  return api::WithContext(context, error, [&](bellevue_context checked) {
    checked.frames = 1;
    api::Decoder decoder(core::container::Source(api::CheckedBytes(file, file_size, "file")),
                         checked);
    bellevue_picture shown = api::Show(decoder, look);
    core::Result result =
        pixels != nullptr ? api::ReadPicture(decoder, shown, core::Heap(checked)) : nullptr;
    shown.effects = decoder.effects();
    api::Export(shown, api::NotNull(picture, "picture"), "picture");
    if (pixels != nullptr) {
      *pixels = result.release();
    }
  });
}

uint8_t* bellevue_load(const void* file, size_t file_size, uint32_t* width, uint32_t* height,
                       bellevue_error* error) {
  bellevue_picture picture{};
  picture.struct_size = sizeof(picture);
  void* pixels = nullptr;
  bellevue_show(file, file_size, nullptr, nullptr, &picture, &pixels, error);
  if (width != nullptr) {
    *width = picture.width;
  }
  if (height != nullptr) {
    *height = picture.height;
  }
  return static_cast<uint8_t*>(pixels);
}
