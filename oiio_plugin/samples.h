// Which of the format's sample types stands for which of OpenImageIO's.
#ifndef BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
#define BELLEVUE_OIIO_PLUGIN_SAMPLES_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <array>
#include <cstdint>

namespace bellevue::oiio {

// In the order of the format's numbers.
inline constexpr std::array kSampleTypes = {OIIO::TypeDesc::UINT8, OIIO::TypeDesc::UINT16,
                                            OIIO::TypeDesc::HALF, OIIO::TypeDesc::FLOAT,
                                            OIIO::TypeDesc::UINT32};

inline OIIO::TypeDesc HostType(uint32_t type) { return kSampleTypes.at(type); }

// Signed and 64-bit samples become float. An application that names no type gets 16 bits.
inline uint32_t StoredType(const OIIO::TypeDesc& given) {
  const auto found = std::ranges::find(kSampleTypes, given.basetype) - kSampleTypes.begin();
  if (found < std::ssize(kSampleTypes)) {
    return static_cast<uint32_t>(found);
  }
  return given == OIIO::TypeUnknown ? BELLEVUE_UINT16 : BELLEVUE_FLOAT;
}

// Whether the type has values that its StoredType lacks.
inline bool IsWiderThanStored(const OIIO::TypeDesc& given) {
  return given.size() >= sizeof(float) && HostType(StoredType(given)) != given;
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
