// Owners for what GLib and libgimp hand out.
#ifndef BELLEVUE_GIMP_GLIB_OWNERS_H_
#define BELLEVUE_GIMP_GLIB_OWNERS_H_

#include <glib-object.h>

#include <memory>
#include <string>
#include <vector>

namespace bellevue::gimp {

template <auto kRelease>
struct Releaser {
  template <class T>
  void operator()(T* owned) const {
    kRelease(owned);
  }
};

template <class T, auto kRelease>
using Owned = std::unique_ptr<T, Releaser<kRelease>>;

template <class T>
using Object = Owned<T, g_object_unref>;

// Each frees its argument, which may be null.
inline std::string TakeString(gchar* text) {
  const Owned<gchar, g_free> owner(text);
  return text != nullptr ? text : "";
}

inline std::vector<std::string> TakeStrings(gchar** texts) {
  const Owned<gchar*, g_strfreev> owner(texts);
  return {texts, texts + (texts != nullptr ? g_strv_length(texts) : 0)};
}

// Receives a GError.
class ErrorSlot {
 public:
  ErrorSlot() = default;
  ErrorSlot(const ErrorSlot&) = delete;
  ErrorSlot& operator=(const ErrorSlot&) = delete;
  ~ErrorSlot() { g_clear_error(&error_); }

  GError** out() { return &error_; }
  [[nodiscard]] const char* message() const {
    return error_ != nullptr ? error_->message : "no reason was given";
  }

 private:
  GError* error_ = nullptr;
};

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_GLIB_OWNERS_H_
