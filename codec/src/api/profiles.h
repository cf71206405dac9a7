// The choice between the profiles.
#ifndef BELLEVUE_API_PROFILES_H_
#define BELLEVUE_API_PROFILES_H_

#include <bellevue/bellevue.h>

#include "classic/classic.h"
#include "common/profile.h"
#include "modern/decoder.h"
#include "modern/encoder.h"

namespace bellevue::core::api {

struct Profile {
  decltype(&modern::CreateEncoder) create_encoder;
  decltype(&modern::CreateDecoder) create_decoder;
  decltype(&modern::MaxIndexBytes) max_index_bytes;
  decltype(&modern::MaxPayloadBytes) max_payload_bytes;
};

inline Profile ProfileOf(const bellevue_settings& settings) {
  if (settings.profile == BELLEVUE_PROFILE_CLASSIC) {
    return {classic::CreateEncoder, classic::CreateDecoder, classic::MaxIndexBytes,
            classic::MaxPayloadBytes};
  }
  return {modern::CreateEncoder, modern::CreateDecoder, modern::MaxIndexBytes,
          modern::MaxPayloadBytes};
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_PROFILES_H_
