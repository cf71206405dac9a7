#include "channels.h"

#include <bellevue/channels.hpp>
#include <bellevue/values.hpp>

#include <algorithm>
#include <cstdio>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "host.h"
#include "options.h"
#include "samples.h"
#include "stored.h"

namespace bellevue::oiio {
namespace {

namespace Strutil = OIIO::Strutil;
using OIIO::ImageSpec;
using OIIO::TypeDesc;

// The names of the uint32 channels among others, one a line.
constexpr const char* kStoredIds = "bellevue:stored:uint32_channels";

// Renaming a channel to Z leaves it marked as alpha.
int AlphaChannel(const ImageSpec& spec) {
  if (EndsInAlpha(spec)) {
    return spec.nchannels - 1;
  }
  const int alpha = spec.alpha_channel;
  return alpha >= 0 && alpha < spec.nchannels && spec.channel_name(alpha) != "Z" ? alpha : -1;
}

// The one without a prefix, or else the first, or -1.
int UsualAlphaChannel(const Frame& frame) {
  int found = -1;
  for (int c = 0; c < std::ssize(frame.channels); ++c) {
    const Channel& channel = frame.channels[c];
    if (channel.role == BELLEVUE_ROLE_ALPHA && channel.name.find('.') == std::string::npos) {
      return c;
    }
    found = found < 0 && channel.role == BELLEVUE_ROLE_ALPHA ? c : found;
  }
  return found;
}

// Beyond a colour image, depth may lie in a layer, as for the OpenEXR reader.
int UsualDepthChannel(const std::vector<std::string>& names, const Frame& frame) {
  auto found = std::ranges::find(names, "Z");
  if (found == names.end() && !IsColorImage(frame)) {
    found = std::ranges::find_if(names, [](const std::string& name) {
      const std::string component = name.substr(name.rfind('.') + 1);
      return Strutil::iequals(component, "Z") || Strutil::iequals(component, "Depth");
    });
  }
  return found != names.end() ? static_cast<int>(found - names.begin()) : -1;
}

std::vector<std::string> NamesOf(const Frame& frame) {
  std::vector<std::string> names;
  names.reserve(frame.channels.size());
  for (const Channel& channel : frame.channels) {
    names.push_back(channel.name);
  }
  return names;
}

Frame NamedFrame(const ImageSpec& spec) {
  Frame frame{static_cast<uint32_t>(spec.width), static_cast<uint32_t>(spec.height), {}};
  const int alpha = AlphaChannel(spec);
  std::set<std::string> taken;
  for (int c = 0; c < spec.nchannels; ++c) {
    Channel channel{spec.channel_name(c), StoredType(spec.channelformat(c))};
    // A frame's names are all different. StoreChannels keeps the application's own.
    for (int number = c; channel.name.empty() || !taken.insert(channel.name).second; ++number) {
      channel.name = "channel" + std::to_string(number);
    }
    if (c == alpha || c == spec.z_channel) {
      channel.role = c == alpha ? BELLEVUE_ROLE_ALPHA : BELLEVUE_ROLE_DATA;
    }
    frame.channels.push_back(std::move(channel));
  }
  Metadata texts;  // They tell which layers are Cryptomatte's.
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    if (attribute.type() == OIIO::TypeString && Strutil::istarts_with(attribute.name(), "crypto")) {
      texts.texts.emplace_back(attribute.name().string(), attribute.get_string());
    }
  }
  ResolveRoles(frame, texts);
  return frame;
}

bool FitsImage(const Frame& frame) {
  const uint32_t type = frame.channels[0].type;
  return frame.channels.size() <= 4 && IsShortInteger(type) &&
         std::ranges::count(frame.channels, type, &Channel::type) == std::ssize(frame.channels);
}

// A colour image takes a second or fourth channel for alpha, and all others for colour.
bool KeepsMeaningAsImage(const ImageSpec& spec, const Frame& frame, const Settings& settings) {
  const auto is_colour = [](const Channel& channel) { return channel.role == BELLEVUE_ROLE_COLOR; };
  const bool exact = settings.quality == 100 && settings.max_error == 0;
  return (spec.nchannels % 2 == 1 || EndsInAlpha(spec)) &&
         (exact || std::all_of(frame.channels.begin(),
                               frame.channels.end() - (EndsInAlpha(spec) ? 1 : 0), is_colour));
}

}  // namespace

bool EndsInAlpha(const ImageSpec& spec) {
  const int last = spec.nchannels - 1;
  const OIIO::string_view name = spec.channel_name(last);
  return (last == 1 || last == 3) && name != "Z" &&
         (spec.alpha_channel == last || Strutil::iequals(name, "A") ||
          Strutil::iequals(name, "Alpha"));
}

bool HaveSameChannels(const Frame& a, const Frame& b) {
  return std::ranges::equal(a.channels, b.channels, [](const Channel& one, const Channel& other) {
    return one.name == other.name && one.type == other.type && one.role == other.role;
  });
}

bool IsColorImage(const Frame& frame) {
  return FitsImage(frame) &&
         HaveSameChannels(frame, ColorFrame(1, 1, frame.channels.size(), frame.channels[0].type));
}

Frame FrameFor(const ImageSpec& spec, const Settings& settings) {
  Frame frame = NamedFrame(spec);
  try {
    MarkChannels(frame, spec.get_string_attribute(kLossyChannels),
                 spec.get_string_attribute(kExactChannels));
  } catch (const Error& failure) {
    throw std::runtime_error(std::string(kLossyChannels) + " or " + kExactChannels +
                             " finds no such channel: " + failure.what());
  }
  const bool classic = settings.profile == BELLEVUE_PROFILE_CLASSIC;
  const bool holds_frames = !classic && settings.format_version != 1;
  if (!holds_frames && !FitsImage(frame)) {
    throw std::runtime_error(std::string(classic ? "the classic profile" : "format version 1") +
                             " holds 1 to 4 channels of uint8 or uint16, not " +
                             std::to_string(spec.nchannels) + " of " +
                             (spec.channelformats.empty() ? spec.format.c_str() : "several types") +
                             ": convert the image first, as oiiotool's -d and --ch do");
  }
  if (FitsImage(frame) && (!holds_frames || KeepsMeaningAsImage(spec, frame, settings))) {
    Frame image = ColorFrame(frame.width, frame.height, frame.channels.size(),
                             classic ? uint32_t{BELLEVUE_UINT8} : frame.channels[0].type);
    image.channels.back().lossy = frame.channels.back().lossy;
    for (size_t c = 0; c < image.channels.size(); ++c) {
      image.channels[c].exact = frame.channels[c].exact;
    }
    image.premultiplied = EndsInAlpha(spec);
    frame = std::move(image);
  } else {
    frame.premultiplied = UsualAlphaChannel(frame) >= 0;
  }
  // Pixels are stored as they come, and the file records what kind of alpha that is.
  frame.premultiplied = frame.premultiplied && spec.get_int_attribute(kUnassociatedAlpha) == 0;
  return frame;
}

void ApplySampleTypes(const Frame& frame, ImageSpec& spec) {
  spec.format = HostType(frame.channels[0].type);
  spec.channelformats.clear();
  for (const Channel& channel : frame.channels) {
    spec.channelformats.push_back(HostType(channel.type));
    spec.format = TypeDesc::basetype_merge(spec.format, HostType(channel.type));
  }
  if (std::ranges::count(spec.channelformats, spec.format) == spec.nchannels) {
    spec.channelformats.clear();
  }
}

ImageSpec BareSpec(const Frame& frame, const Metadata& metadata) {
  ImageSpec spec(static_cast<int>(frame.width), static_cast<int>(frame.height),
                 static_cast<int>(frame.channels.size()), OIIO::TypeUnknown);
  ApplySampleTypes(frame, spec);
  spec.channelnames = NamesOf(frame);
  if (const std::string* text = metadata.FindText(BELLEVUE_TEXT_CHANNEL_NAMES)) {
    if (auto names = Strutil::splits(*text, "\n"); names.size() == spec.channelnames.size()) {
      spec.channelnames = std::move(names);
    }
  }
  std::string ids;
  for (size_t c = 0; c < spec.channelformats.size(); ++c) {
    if (spec.channelformats[c] == TypeDesc::UINT32) {
      ids.append(spec.channelnames[c]).append("\n");
    }
  }
  SetBytes(spec, kStoredIds, ToBytes(ids));
  const auto index = [&](const char* key, int usual) {
    const std::vector<int> stated = FindIntegers(metadata, key, 1, -1, spec.nchannels - 1);
    return stated.empty() ? usual : stated[0];
  };
  spec.alpha_channel = index(BELLEVUE_TEXT_ALPHA_CHANNEL, UsualAlphaChannel(frame));
  spec.z_channel = index(BELLEVUE_TEXT_DEPTH_CHANNEL, UsualDepthChannel(spec.channelnames, frame));
  return spec;
}

void StoreChannels(const ImageSpec& spec, const Frame& frame, Metadata& metadata) {
  if (spec.channelnames != NamesOf(frame) && !spec.channelnames.empty()) {
    metadata.texts.emplace_back(BELLEVUE_TEXT_CHANNEL_NAMES,
                                Strutil::join(spec.channelnames, "\n"));
  }
  if (const int alpha = AlphaChannel(spec); alpha != UsualAlphaChannel(frame)) {
    metadata.texts.emplace_back(BELLEVUE_TEXT_ALPHA_CHANNEL, std::to_string(alpha));
  }
  const int usual = UsualDepthChannel(spec.channelnames, frame);
  const bool unmarked = spec.z_channel < 0 && usual >= 0 && spec.channel_name(usual) == "Z";
  if (spec.z_channel != usual && !unmarked) {
    metadata.texts.emplace_back(BELLEVUE_TEXT_DEPTH_CHANNEL, std::to_string(spec.z_channel));
  }
}

void ReportWidenedIds(const ImageSpec& spec, const Frame& frame) {
  const Bytes ids = GetBytes(spec, kStoredIds);
  for (const std::string& name : Strutil::splits(std::string(ids.begin(), ids.end()), "\n")) {
    const auto channel = std::ranges::find(frame.channels, name, &Channel::name);
    if (channel != frame.channels.end() && channel->type != BELLEVUE_UINT32) {
      std::fprintf(stderr, "Bellevue: the channel \"%s\" is no longer uint32, so it is rounded\n",
                   name.c_str());
    }
  }
}

void ReportLossyLayers(const Frame& frame, const Settings& settings) {
  const size_t count = frame.channels.size();
  if (count <= 4 && NamesOf(frame) == NamesOf(ColorFrame(1, 1, count, BELLEVUE_UINT8))) {
    return;
  }
  if (const std::vector<std::string> layers = LossyLayers(frame, settings); !layers.empty()) {
    std::fprintf(stderr, "Bellevue: lossy: %s (%s keeps named ones exact)\n",
                 Strutil::join(layers, ", ").c_str(), kExactChannels);
  }
}

}  // namespace bellevue::oiio
