// Which of the format's sample types stands for which of OpenImageIO's.
#ifndef BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
#define BELLEVUE_OIIO_PLUGIN_SAMPLES_H_

#include <OpenImageIO/imageio.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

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

// Some rows of one channel, among the others.
struct Plane {
  Plane(const Frame& frame, size_t channel, uint8_t* pixels, ptrdiff_t stride)
      : first(pixels + frame.offset(channel)),
        type(HostType(frame.channels[channel].type)),
        width(static_cast<int>(frame.width)),
        height(static_cast<int>(frame.height)),
        xstride(static_cast<ptrdiff_t>(frame.pixel_bytes())),
        ystride(stride) {}

  void CopyTo(void* to, const OIIO::TypeDesc& to_type, OIIO::stride_t to_xstride) const {
    OIIO::convert_image(1, width, height, 1, first, type, xstride, ystride, OIIO::AutoStride, to,
                        to_type, to_xstride, OIIO::AutoStride, OIIO::AutoStride);
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> Get() const {
    std::vector<Value> values(static_cast<size_t>(width) * height);
    CopyTo(values.data(), OIIO::BaseTypeFromC<Value>::value, OIIO::AutoStride);
    return values;
  }
  template <class Value>
  void Set(const std::vector<Value>& values) const {
    OIIO::convert_image(1, width, height, 1, values.data(), OIIO::BaseTypeFromC<Value>::value,
                        OIIO::AutoStride, OIIO::AutoStride, OIIO::AutoStride, first, type, xstride,
                        ystride, OIIO::AutoStride);
  }

  uint8_t* first;
  OIIO::TypeDesc type;
  int width;
  int height;
  ptrdiff_t xstride;
  ptrdiff_t ystride;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
