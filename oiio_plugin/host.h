// Names and habits of OpenImageIO that the reader, the writer and the routing share.
#ifndef BELLEVUE_OIIO_PLUGIN_HOST_H_
#define BELLEVUE_OIIO_PLUGIN_HOST_H_

#include <OpenImageIO/imageio.h>
#ifndef _WIN32
#include <unistd.h>
#endif

#include <atomic>
#include <cstdint>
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

// Differs only in a child of fork.
inline int64_t ProcessMark() {
#ifdef _WIN32
  return 0;
#else
  return getpid();
#endif
}

inline const int64_t kLoadingProcess = ProcessMark();

inline bool IsForkedChild() { return ProcessMark() != kLoadingProcess; }

// True while OpenImageIO offers a file to every reader in turn. It then discards their errors, and
// before 2.4.12 it holds a lock that ImageInput::create needs.
inline bool TryingAllReaders(const OIIO::ImageSpec& config) {
  return config.get_int_attribute("nowait") != 0;
}

// Set on being chosen for a ".tga", since a reader cannot safely ask OpenImageIO.
inline std::atomic<bool> first_choice_for_tga = false;

// True if OpenImageIO tries Bellevue before any other reader for a file of this name.
inline bool IsFirstChoiceFor(const std::string& name) {
  return OIIO::Strutil::iends_with(name, ".btga") ||
         (first_choice_for_tga && OIIO::Strutil::iends_with(name, ".tga"));
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_HOST_H_
