// Names and habits of OpenImageIO that the reader, the writer and the routing share.
#ifndef BELLEVUE_OIIO_PLUGIN_HOST_H_
#define BELLEVUE_OIIO_PLUGIN_HOST_H_

#include <OpenImageIO/imageio.h>

#include <algorithm>
#include <exception>
#include <string>

namespace bellevue::oiio {

inline constexpr const char* kFormatName = "bellevue";
inline constexpr const char* kUnassociatedAlpha = "oiio:UnassociatedAlpha";

// Adds to the errors of an ImageInput or ImageOutput, unless that would only repeat them.
template <class Host>
void Report(const Host& host, const std::string& message) {
  if (host.geterror(false) != message) {
    host.errorfmt("{}", message);
  }
}

template <class Host>
void ReportFailure(const Host& host, const std::string& cause) {
  Report(host, "Bellevue: " + cause);
}

// Runs `work`, turning an exception into an error on the ImageInput or ImageOutput.
template <class Host, class Work>
bool Attempt(const Host& host, const Work& work) {
  try {
    work();
    return true;
  } catch (const std::exception& failure) {
    ReportFailure(host, failure.what());
    return false;
  }
}

// A thread count of 0 stands for the global setting.
inline int ResolveThreads(int threads) {
  return threads > 0 ? threads : std::max(1, OIIO::get_int_attribute("threads"));
}

// True while OpenImageIO offers a file to every reader in turn. It then discards their errors, and
// before 2.4.12 it holds a lock that ImageInput::create needs.
inline bool TryingAllReaders(const OIIO::ImageSpec& config) {
  return config.get_int_attribute("nowait") != 0;
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_HOST_H_
