// The choice between the profiles.
#ifndef BELLEVUE_API_PROFILES_H_
#define BELLEVUE_API_PROFILES_H_

#include <bellevue/bellevue.h>

#include "classic/classic.h"
#include "common/profile.h"
#include "modern/decoder.h"
#include "modern/encoder.h"

namespace bellevue::core::api {

// Apart from EncodingProfile, so that a program which decodes links no encoder.
struct DecodingProfile {
  decltype(&modern::CreateDecoder) create_decoder;
  decltype(&modern::MaxIndexBytes) max_index_bytes;
};

struct EncodingProfile {
  decltype(&modern::CreateEncoder) create_encoder;
  decltype(&modern::MaxPayloadBytes) max_payload_bytes;
};

inline DecodingProfile DecodingProfileOf(const bellevue_settings& settings) {
  if (settings.profile == BELLEVUE_PROFILE_CLASSIC) {
    return {classic::CreateDecoder, classic::MaxIndexBytes};
  }
  return {modern::CreateDecoder, modern::MaxIndexBytes};
}

inline EncodingProfile EncodingProfileOf(const bellevue_settings& settings) {
  if (settings.profile == BELLEVUE_PROFILE_CLASSIC) {
    return {classic::CreateEncoder, classic::MaxPayloadBytes};
  }
  return {modern::CreateEncoder, modern::MaxPayloadBytes};
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_PROFILES_H_
