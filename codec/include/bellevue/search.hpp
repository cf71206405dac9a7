// Ownership and exceptions over search.h, which is the manual.
#ifndef BELLEVUE_SEARCH_HPP_
#define BELLEVUE_SEARCH_HPP_

#include <bellevue/search.h>
#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace bellevue {

struct Target : bellevue_target {
  static Target Size(uint64_t bytes) {
    return {{sizeof(bellevue_target), bytes, 0, nullptr, nullptr}};
  }
  static Target Psnr(double decibels) {
    return {{sizeof(bellevue_target), 0, decibels, nullptr, nullptr}};
  }
};

namespace detail {

template <class Function, class Description>
std::vector<uint8_t> Search(Function search, const Description* image, const void* pixels,
                            Target target, const Settings& settings, const Metadata& metadata,
                            const Context& context) {
  const BorrowedMetadata borrowed(metadata);
  const std::vector<Attachment>* attachments = &metadata.attachments;
  target.attach_user = static_cast<void*>(&attachments);
  target.attach = [](void* user, bellevue_encoder* encoder, bellevue_error* error) {
    for (const auto& [name, bytes] : **static_cast<const std::vector<Attachment>**>(user)) {
      const bellevue_status status =
          bellevue_encoder_attach(encoder, name.c_str(), bytes.data(), bytes.size(), error);
      if (status != BELLEVUE_OK) {
        return status;
      }
    }
    return BELLEVUE_OK;
  };
  uint8_t* file = nullptr;
  size_t size = 0;
  Call(search, image, pixels, ptrdiff_t{0}, &target, &settings, borrowed.get(), &context, &file,
       &size);
  const auto release = [&context](void* memory) {
    context.release != nullptr ? context.release(context.allocator_user, memory)
                               : bellevue_free(memory);
  };
  const std::unique_ptr<void, decltype(release)> owner(file, release);
  return {file, file + size};
}

}  // namespace detail

// Each takes a whole, tightly packed image.
inline std::vector<uint8_t> EncodeToTarget(const Image& image, const void* pixels, Target target,
                                           const Settings& settings = {},
                                           const Metadata& metadata = {},
                                           const Context& context = {}) {
  return detail::Search(bellevue_encode_to_target, &image, pixels, target, settings, metadata,
                        context);
}

inline std::vector<uint8_t> EncodeFrameToTarget(const Frame& frame, const void* pixels,
                                                Target target, const Settings& settings = {},
                                                const Metadata& metadata = {},
                                                const Context& context = {}) {
  return detail::Search(bellevue_encode_frame_to_target, detail::BorrowedFrame(frame).get(), pixels,
                        target, settings, metadata, context);
}

}  // namespace bellevue

#endif  // BELLEVUE_SEARCH_HPP_
