// How a program that catches signals ends its work on files early. A plug-in has no part in it.
#ifndef BELLEVUE_SUPPORT_SYSTEM_STOP_H_
#define BELLEVUE_SUPPORT_SYSTEM_STOP_H_

namespace bellevue::support {

// Throws if the program is to stop. It is set before any thread starts.
inline void (*stop_check)() = nullptr;

// While one exists, its thread is not stopped.
class Uninterrupted {
 public:
  Uninterrupted() { ++count_; }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted() { --count_; }

  static bool Holds() { return count_ > 0; }

 private:
  static inline thread_local int count_ = 0;
};

// Before each call that may take long.
inline void OfferToStop() {
  if (stop_check != nullptr && !Uninterrupted::Holds()) {
    stop_check();
  }
}

}  // namespace bellevue::support

#endif  // BELLEVUE_SUPPORT_SYSTEM_STOP_H_
