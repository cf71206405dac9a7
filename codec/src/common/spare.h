// Keeps one object that is costly to make for whoever needs it next, in any thread. Nothing that a
// caller can see depends on whether there is one, so one in a caller's heap is not shared.
#ifndef BELLEVUE_COMMON_SPARE_H_
#define BELLEVUE_COMMON_SPARE_H_

#include <atomic>
#include <memory>
#include <new>

#include "common/memory.h"

namespace bellevue::core {

// `Kind` has Object, Create, Destroy and IsWorthKeeping.
template <class Kind>
class Spare {
 public:
  using Object = typename Kind::Object;

  Object* get() {
    if (!object_) {
      const bool shared = !Heap::Current().is_callers();
      object_ = {shared ? Shelf().object.exchange(nullptr) : nullptr, PutBack{shared}};
    }
    if (!object_) {
      object_.reset(Kind::Create());
    }
    if (!object_) {
      throw std::bad_alloc();
    }
    return object_.get();
  }

 private:
  // A static encoder or decoder may outlive it, and then leaves its object to the system.
  struct Place {
    std::atomic<Object*> object = nullptr;
    ~Place() { Kind::Destroy(object.exchange(nullptr)); }
  };

  static Place& Shelf() {
    static Place place;
    return place;
  }

  struct PutBack {
    bool shared;
    void operator()(Object* object) const {
      Kind::Destroy(shared && Kind::IsWorthKeeping(object) ? Shelf().object.exchange(object)
                                                           : object);
    }
  };

  std::unique_ptr<Object, PutBack> object_{nullptr, PutBack{false}};
};

}  // namespace bellevue::core

#endif  // BELLEVUE_COMMON_SPARE_H_
