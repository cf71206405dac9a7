#include "api/arguments.h"

#include <algorithm>
#include <bit>
#include <string>

#include "api/boundary.h"
#include "api/frames.h"
#include "common/failure.h"
#include "common/format_versions.h"
#include "common/options.h"
#include "common/system.h"

namespace bellevue::core::api {
namespace {

using std::to_string;

// Work in flight grows with the threads, so an absurd count must not become an absurd allocation.
constexpr int32_t kMaxThreads = 256;

void CheckReserved(bool is_zero, const char* name) {
  if (!is_zero) {
    FailArgument(std::string(name) + ".reserved must be 0");
  }
}

std::string Dimensions(uint32_t width, uint32_t height) {
  return to_string(width) + "x" + to_string(height);
}

}  // namespace

bellevue_context DefaultContext() {
  bellevue_context context{};
  context.struct_size = sizeof(context);
  context.threads = 1;
  context.limits = {.max_pixels = uint64_t{1} << 30,
                    .max_metadata_bytes = uint64_t{64} << 20,
                    .max_side = BELLEVUE_MAX_SIDE};
  return context;
}

bellevue_context CheckedContext(const bellevue_context* context) {
  bellevue_context checked =
      Import(WithWholePointers(context, "context"), DefaultContext(), "context");
  if (checked.threads < 0) {
    FailArgument("threads must be 0 or more, not " + to_string(checked.threads));
  }
  if (checked.simd < BELLEVUE_SIMD_BEST || checked.simd > BELLEVUE_SIMD_AVX512) {
    FailArgument("simd must be a BELLEVUE_SIMD_ value, not " + to_string(checked.simd));
  }
  if (std::ranges::any_of(checked.more_limits.reserved,
                          [](uint64_t limit) { return limit != 0; })) {
    throw Failure(BELLEVUE_ERROR_UNSUPPORTED,
                  "context sets a limit that this release of Bellevue lacks");
  }
  CheckReserved(checked.reserved == 0, "context");
  if ((checked.allocate == nullptr) != (checked.release == nullptr)) {
    FailArgument("a context needs both allocate and release, or neither");
  }
  if (checked.threads == 0) {
    checked.threads = UsableCores();
  }
  checked.threads = std::clamp(checked.threads, 1, kMaxThreads);
  return checked;
}

ImageSpec CheckedImage(const bellevue_image* image, const bellevue_limits& limits) {
  const bellevue_image checked = Import(NotNull(image, "image"), {}, "image");
  if (checked.width == 0 || checked.height == 0) {
    FailArgument("the image is " + Dimensions(checked.width, checked.height) +
                 " pixels; each side must be at least 1");
  }
  if (checked.channels == 0 || checked.channels > 4) {
    FailArgument("an image has 1 to 4 channels, not " + to_string(checked.channels));
  }
  if (checked.bits != 8 && checked.bits != 16) {
    FailArgument("a sample has 8 or 16 bits, not " + to_string(checked.bits));
  }
  if (checked.premultiplied > 1) {
    FailArgument("premultiplied must be 0 or 1, not " + to_string(checked.premultiplied));
  }
  CheckReserved(checked.reserved == 0, "image");
  const SampleType type = checked.bits == 8 ? SampleType::kUint8 : SampleType::kUint16;
  ImageSpec spec{checked.width, checked.height,
                 PixelFormat::Plain(type, checked.channels, checked.premultiplied != 0)};
  CheckSize(spec, limits);
  return spec;
}

bellevue_image PublicImage(const ImageSpec& image) {
  if (!image.format.is_plain()) {
    FailFrame();
  }
  return {sizeof(bellevue_image),
          image.width,
          image.height,
          image.channels(),
          static_cast<uint32_t>(8 * TraitsOf(image.format[0].type).bytes),
          image.format.premultiplied() ? 1U : 0U,
          0};
}

bellevue_settings CheckedSettings(const bellevue_settings* settings, const ImageSpec& image) {
  bellevue_settings checked = Import(settings, DefaultSettings(), "settings");
  if (const std::string problem = RangeProblem(checked); !problem.empty()) {
    FailArgument(problem);
  }
  CheckReserved(checked.reserved == 0 && checked.reserved_too == 0, "settings");
  if (!image.format.is_plain() && (checked.profile == BELLEVUE_PROFILE_CLASSIC ||
                                   !VersionOf(checked.format_version).listed_channels)) {
    FailArgument("half, float and named channels need the modern profile and format version 2");
  }
  if (checked.profile == BELLEVUE_PROFILE_CLASSIC &&
      std::ranges::any_of(image.format.channels(), &Channel::exact)) {
    FailArgument("the classic profile cannot keep a channel exact");
  }
  if (checked.profile == BELLEVUE_PROFILE_CLASSIC && image.format[0].type != SampleType::kUint8) {
    FailArgument("the classic profile takes 8-bit samples only; the modern one takes 16 bits");
  }
  checked = CanonicalSettings(checked);
  if (checked.max_error != 0 && !VersionOf(checked.format_version).max_error) {
    FailArgument("max_error needs format version 2");
  }
  bool has_integers = false;
  for (size_t c = 0; c < image.channels(); ++c) {
    has_integers = has_integers || TakesMaxError(image.format[c].type);
  }
  if (checked.max_error != 0 && !has_integers) {
    FailArgument("max_error is for 8- and 16-bit integer samples; give half and float a quality");
  }
  if (!image.format.has_alpha()) {
    checked.discard_hidden = 0;
  }
  return checked;
}

bellevue_metadata CheckedMetadata(const bellevue_metadata* metadata) {
  const bellevue_metadata checked = Import(WithWholePointers(metadata, "metadata"), {}, "metadata");
  CheckReserved(checked.reserved == 0, "metadata");
  return checked;
}

bellevue_view CheckedView(const bellevue_view* view, uint32_t largest_scale) {
  bellevue_view checked = Import(view, {}, "view");
  CheckReserved(checked.reserved == 0, "view");
  checked.scale = std::max(checked.scale, 1U);
  if (!std::has_single_bit(checked.scale) || checked.scale > largest_scale) {
    const char* scales =
        largest_scale == BELLEVUE_MAX_SCALE ? "1, 2, 4, 8, 16 or 32" : "a power of two up to 65536";
    FailArgument(std::string("the scale must be ") + scales + ", not " + to_string(checked.scale));
  }
  return checked;
}

bellevue_view CheckedRegion(const bellevue_view& view, uint32_t width, uint32_t height) {
  bellevue_view checked = view;
  if (checked.x >= width || checked.width > width - checked.x || checked.y >= height ||
      checked.height > height - checked.y) {
    FailArgument("the region " + Dimensions(checked.width, checked.height) + " at " +
                 to_string(checked.x) + "," + to_string(checked.y) +
                 " reaches outside the image, which is " + Dimensions(width, height) +
                 (checked.scale > 1 ? " at scale " + to_string(checked.scale) : ""));
  }
  checked.width = checked.width != 0 ? checked.width : width - checked.x;
  checked.height = checked.height != 0 ? checked.height : height - checked.y;
  return checked;
}

ptrdiff_t CheckedStride(ptrdiff_t stride, size_t row_bytes) {
  const auto packed = static_cast<ptrdiff_t>(row_bytes);
  if (stride != 0 && stride > -packed && stride < packed) {
    FailArgument("the stride " + to_string(stride) + " is shorter than a row of " +
                 to_string(row_bytes) + " bytes");
  }
  return stride != 0 ? stride : packed;
}

ByteSpan CheckedBytes(const void* data, size_t size, const char* name) {
  return size == 0 ? ByteSpan() : ByteSpan(static_cast<const uint8_t*>(NotNull(data, name)), size);
}

void CheckAtMost(uint32_t value, uint32_t most, const char* name) {
  if (value > most) {
    FailArgument(std::string(name) + " must be from 0 to " + to_string(most) + ", not " +
                 to_string(value));
  }
}

void CheckSize(const ImageSpec& image, const bellevue_limits& limits) {
  const auto check = [&image](uint64_t value, uint64_t limit, const char* unit) {
    if (value > limit) {
      throw Failure(BELLEVUE_ERROR_LIMIT, "the image is " + Dimensions(image.width, image.height) +
                                              ", past the limit of " + to_string(limit) + unit);
    }
  };
  check(std::max(image.width, image.height), std::min<uint64_t>(limits.max_side, BELLEVUE_MAX_SIDE),
        " pixels a side");
  check(image.area(), limits.max_pixels, " pixels");
}

void CheckBytes(uint64_t bytes, const bellevue_context& context) {
  // The default is what max_pixels allows the widest bellevue_image, and follows it up.
  constexpr uint64_t kWidestPixel = 8;
  const uint64_t pixels =
      std::clamp(context.limits.max_pixels, DefaultContext().limits.max_pixels, uint64_t{1} << 32);
  const uint64_t given = context.more_limits.max_image_bytes;
  const uint64_t limit = given != 0 ? given : kWidestPixel * pixels;
  if (bytes > limit) {
    throw Failure(BELLEVUE_ERROR_LIMIT, "the image has " + to_string(bytes) +
                                            " bytes of samples, past the limit of " +
                                            to_string(limit));
  }
}

void ReportProgress(const bellevue_context& context, double fraction) {
  if (context.progress != nullptr && context.progress(context.progress_user, fraction) != 0) {
    throw Failure(BELLEVUE_ERROR_CANCELLED, "the work was cancelled");
  }
}

}  // namespace bellevue::core::api
