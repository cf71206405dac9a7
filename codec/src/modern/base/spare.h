// Keeps one object that is costly to make for whoever needs it next, in any thread. Nothing that a
// caller can see depends on whether there is one.
#ifndef BELLEVUE_MODERN_BASE_SPARE_H_
#define BELLEVUE_MODERN_BASE_SPARE_H_

#include <atomic>
#include <memory>
#include <new>

namespace bellevue::core::modern {

// `Kind` has Object, Create, Destroy and IsWorthKeeping.
template <class Kind>
class Spare {
 public:
  using Object = typename Kind::Object;

  Object* get() {
    if (!object_) {
      object_.reset(Shelf().object.exchange(nullptr));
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
    void operator()(Object* object) const {
      Kind::Destroy(Kind::IsWorthKeeping(object) ? Shelf().object.exchange(object) : object);
    }
  };

  std::unique_ptr<Object, PutBack> object_;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_BASE_SPARE_H_
