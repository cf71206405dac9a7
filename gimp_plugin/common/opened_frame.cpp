#include "common/opened_frame.h"

#include <bellevue/channels.hpp>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>

#include "common/files.h"
#include "common/metadata.h"
#include "common/origin.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kPathParasite = "bellevue-opened-frame";

bool HasDistinctNames(const Frame& frame) {
  std::set<std::string> names;
  return std::ranges::all_of(frame.channels, [&names](const Channel& channel) {
    return names.insert(channel.name).second;
  });
}

}  // namespace

void OpenedFrame::Remember(host::Image image, const std::string& path) {
  const std::string whole = TakeString(g_canonicalize_filename(path.c_str(), nullptr));
  const Parasite parasite(
      gimp_parasite_new(kPathParasite, 0, static_cast<guint32>(whole.size() + 1), whole.c_str()));
  gimp_image_attach_parasite(image, parasite.get());
}

std::string OpenedFrame::PathOf(host::Image image, const std::string& target) {
  const std::optional<Origin> origin = FindOrigin(image);
  return origin && origin->path_digest == PathDigest(target)
             ? target
             : ParasiteText(Parasite(gimp_image_get_parasite(image, kPathParasite)));
}

std::unique_ptr<OpenedFrame> OpenedFrame::Find(host::Image image, const Layout& layout,
                                               const std::string& target) {
  try {
    Decoder decoder = OpenDecoder(PathOf(image, target));
    if (decoder.image().width != layout.width || decoder.image().height != layout.height ||
        std::max(decoder.metadata().orientation, 1U) != std::max(OrientationOf(image), 1U)) {
      return nullptr;
    }
    auto opened = std::make_unique<OpenedFrame>(std::move(decoder));
    return opened->channels_.needs_file && HasDistinctNames(opened->Merged(layout))
               ? std::move(opened)
               : nullptr;
  } catch (const std::runtime_error&) {
    return nullptr;
  }
}

OpenedFrame::OpenedFrame(Decoder decoder)
    : decoder_(std::move(decoder)), frame_(decoder_.frame()), channels_(decoder_) {}

std::vector<std::string> OpenedFrame::HiddenNames() const {
  return ChannelNames(frame_, channels_.hidden);
}

std::vector<uint32_t> OpenedFrame::Places(const Layout& layout) const {
  std::vector<uint32_t> places = channels_.shown;
  places.insert(places.end(), channels_.hidden.begin(), channels_.hidden.end());
  if (layout.channels != channels_.shown.size()) {
    places.resize(layout.channels + channels_.hidden.size());
    std::iota(places.begin(), places.end(), 0);
  }
  return places;
}

Frame OpenedFrame::Merged(const Layout& layout) const {
  const Frame plain = layout.ToFrame();
  const std::vector<uint32_t> places = Places(layout);
  const std::string layer(LayerOf(frame_.channels[channels_.shown[0]].name));
  Frame merged = plain;
  merged.channels.resize(places.size());
  for (size_t c = 0; c < places.size(); ++c) {
    Channel& channel = merged.channels[places[c]];
    if (c >= layout.channels) {
      channel = frame_.channels[channels_.hidden[c - layout.channels]];
    } else if (layout.channels == channels_.shown.size()) {
      channel = frame_.channels[places[c]];
      channel.type = layout.type;
    } else {
      channel = plain.channels[c];
      channel.name.insert(0, layer.empty() ? layer : layer + '.');
    }
  }
  return merged;
}

void OpenedFrame::CopyChannelTexts(const Layout& layout, Metadata& metadata) const {
  for (const auto& text : decoder_.metadata().texts) {
    if (layout.channels == channels_.shown.size() && IsChannelKey(text.first)) {
      metadata.texts.push_back(text);
    }
  }
}

std::vector<uint8_t> OpenedFrame::Read(const std::vector<bellevue_selected>& selection,
                                       uint32_t first_row, uint32_t row_count) {
  decoder_.Select(selection);
  std::vector<uint8_t> rows(decoder_.pixel_bytes() * frame_.width * row_count);
  decoder_.ReadRows(first_row, row_count, rows.data());
  return rows;
}

// Dividing by alpha and multiplying again rounds twice, and loses light where alpha is 0. So a
// pixel that is as the loader left it gets the file's own bits.
std::vector<uint8_t> OpenedFrame::Multiplied(const Layout& layout, const Metadata& color,
                                             uint32_t first_row, uint32_t row_count,
                                             const uint8_t* straight) {
  std::vector<uint8_t> rows(straight, straight + layout.row_bytes() * row_count);
  if (layout.premultiplied == 0 || !layout.has_alpha()) {
    return rows;
  }
  ConvertAlpha(layout, color, BELLEVUE_ALPHA_PREMULTIPLIED, rows.data(), row_count);
  if (layout.channels != channels_.layout.channels || layout.type != channels_.layout.type) {
    return rows;
  }
  const std::vector<uint8_t> stored = Read(channels_.Selection(), first_row, row_count);
  std::vector<uint8_t> loaded = stored;
  ConvertAlpha(layout, color, BELLEVUE_ALPHA_STRAIGHT, loaded.data(), row_count);
  const size_t size = layout.pixel_bytes();
  for (size_t at = 0; at < rows.size(); at += size) {
    if (std::memcmp(&loaded[at], straight + at, size) == 0) {
      std::memcpy(&rows[at], &stored[at], size);
    }
  }
  return rows;
}

std::vector<uint8_t> OpenedFrame::MergeRows(const Layout& layout, const Metadata& color,
                                            uint32_t first_row, uint32_t row_count,
                                            const uint8_t* straight) {
  const Frame merged = Merged(layout);
  const std::vector<uint32_t> places = Places(layout);
  const size_t pixel_count = size_t{layout.width} * row_count;
  const size_t merged_bytes = merged.pixel_bytes();
  std::vector<uint8_t> rows(pixel_count * merged_bytes);
  const auto scatter = [&](const std::vector<uint8_t>& pixels, size_t first, size_t count) {
    const size_t pixel_bytes = pixels.size() / pixel_count;
    for (size_t c = first, from = 0; c < first + count; ++c) {
      const size_t size = SampleBytes(merged.channels[places[c]].type);
      const size_t to = merged.offset(places[c]);
      for (size_t i = 0; i < pixel_count; ++i) {
        std::memcpy(&rows[i * merged_bytes + to], &pixels[i * pixel_bytes + from], size);
      }
      from += size;
    }
  };
  scatter(Multiplied(layout, color, first_row, row_count, straight), 0, layout.channels);
  std::vector<bellevue_selected> hidden;
  hidden.reserve(channels_.hidden.size());
  for (const uint32_t channel : channels_.hidden) {
    hidden.push_back({channel, frame_.channels[channel].type});
  }
  if (!hidden.empty()) {
    scatter(Read(hidden, first_row, row_count), layout.channels, hidden.size());
  }
  return rows;
}

bool IsChannelKey(const std::string& key) {
  return key == BELLEVUE_TEXT_CHANNEL_NAMES || key == BELLEVUE_TEXT_ALPHA_CHANNEL ||
         key == BELLEVUE_TEXT_DEPTH_CHANNEL;
}

}  // namespace bellevue::gimp
