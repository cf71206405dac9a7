// Which of the format's sample types stands for which of OpenImageIO's.
#ifndef BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
#define BELLEVUE_OIIO_PLUGIN_SAMPLES_H_

#include <OpenImageIO/typedesc.h>
#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <stdexcept>
#include <string>

namespace bellevue::oiio {

// Calls `work` with a zero of the image's sample type.
template <class Work>
auto WithSampleType(const Image& image, const Work& work) {
  if (image.bits == 8) {
    return work(uint8_t{});
  }
  if (image.bits == 16) {
    return work(uint16_t{});
  }
  throw std::runtime_error("the plug-in does not know samples of " + std::to_string(image.bits) +
                           " bits");
}

inline OIIO::TypeDesc SampleType(const Image& image) {
  return WithSampleType(image, []<class Sample>(Sample) {
    return OIIO::TypeDesc(OIIO::BaseTypeFromC<Sample>::value);
  });
}

// Gives `image` the sample type in which `profile` stores samples of type `given`.
inline void ChooseSampleType(OIIO::TypeDesc given, int32_t profile, Image& image) {
  image.bits = profile == BELLEVUE_PROFILE_CLASSIC || given.size() == 1 ? 8 : 16;
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_SAMPLES_H_
