// The functions of channels.h, but for the one that asks the encoder.
#include <bellevue/channels.h>
#include <bellevue/attributes.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "api/arguments.h"
#include "api/boundary.h"
#include "api/frames.h"
#include "api/metadata.h"
#include "common/channel_names.h"
#include "pixels/channel_choice.h"

namespace bellevue::core::api {
namespace {

void ExportPicks(const pixels::Picks& picks, uint32_t* channels, uint32_t* count) {
  std::ranges::transform(picks, NotNull(channels, "the list for the result"),
                         [](size_t channel) { return static_cast<uint32_t>(channel); });
  *NotNull(count, "count") = static_cast<uint32_t>(picks.size());
}

// The values of "cryptomatte/KEY/name", with which the names of its layers begin.
std::vector<std::string> CryptomatteNames(const Metadata& metadata) {
  const auto names_layers = [](std::string_view key) {
    return key.find("cryptomatte/") != std::string_view::npos && key.ends_with("/name");
  };
  std::vector<std::string> names;
  for (const auto& [key, value] : metadata.texts) {
    if (names_layers(key)) {
      names.push_back(value);
    }
  }
  for (bellevue_bytes rest = detail::BorrowedAttributes(metadata); rest.size > 0;) {
    bellevue_attribute attribute{};
    detail::Call(bellevue_attribute_read, &rest, &attribute);
    if (attribute.base == BELLEVUE_BASE_STRING && names_layers(attribute.name)) {
      names.emplace_back(reinterpret_cast<const char*>(attribute.value.data));
    }
  }
  return names;
}

}  // namespace
}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = core::api;

bellevue_status bellevue_resolve_roles(bellevue_channel* channels, uint32_t count,
                                       bellevue_error* error) {
  return api::Guard(error, [&] {
    const auto checked = api::CheckedChannels(channels, count);
    for (size_t c = 0; c < count; ++c) {
      channels[c].role = static_cast<uint32_t>(checked[c].role);
    }
  });
}

bellevue_status bellevue_mark_cryptomatte(bellevue_channel* channels, uint32_t count,
                                          const bellevue_metadata* metadata,
                                          bellevue_bytes attributes, bellevue_error* error) {
  return api::Guard(error, [&] {
    api::CheckedChannels(channels, count);
    const core::ByteSpan bytes = api::CheckedBytes(attributes.data, attributes.size, "attributes");
    for (const std::string& name : api::CryptomatteNames(api::OwnedMetadata(metadata, bytes))) {
      for (size_t c = 0; c < count; ++c) {
        if (core::IsNumberedLayer(core::LayerName(channels[c].name), name)) {
          channels[c].role = BELLEVUE_ROLE_DATA;
        }
      }
    }
  });
}

bellevue_status bellevue_match_channels(const bellevue_frame* image, const char* names,
                                        uint32_t* matches, uint32_t* match_count,
                                        bellevue_error* error) {
  return api::Guard(error, [&] {
    api::ExportPicks(
        core::pixels::MatchChannels(api::CheckedFormat(image), api::NotNull(names, "names")),
        matches, match_count);
  });
}

bellevue_status bellevue_pick_picture(const bellevue_frame* image, const char* names,
                                      uint32_t picked[4], uint32_t* count, bellevue_error* error) {
  return api::Guard(error, [&] {
    api::ExportPicks(
        core::pixels::PickPicture(api::CheckedFormat(image), names != nullptr ? names : ""), picked,
        count);
  });
}

bellevue_status bellevue_find_alphas(const bellevue_frame* image, int32_t* alphas,
                                     bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::PixelFormat format = api::CheckedFormat(image);
    for (size_t c = 0; c < format.size(); ++c) {
      const std::optional<size_t> alpha = core::pixels::AlphaOf(format, c);
      api::NotNull(alphas, "alphas")[c] = alpha ? static_cast<int32_t>(*alpha) : -1;
    }
  });
}

bellevue_status bellevue_find_ids(const bellevue_frame* image, int32_t* ids,
                                  bellevue_error* error) {
  return api::Guard(error, [&] {
    const std::vector<bool> found = core::FindIds(api::CheckedFormat(image).channels());
    std::copy(found.begin(), found.end(), api::NotNull(ids, "ids"));
  });
}
