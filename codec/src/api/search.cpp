// The search for a target size or PSNR, by bisection over whole encodings.
#include <bellevue/search.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "api/arguments.h"
#include "api/boundary.h"
#include "api/frames.h"
#include "api/memory_file.h"
#include "common/samples.h"
#include "dwa_curve.h"
#include "pixels/channel_choice.h"

namespace bellevue::core::api {
namespace {

using detail::Call;

// Both ends of the range, and the halvings of the widest one.
constexpr int kMostTrials = 10;

using File = Vector<uint8_t>;

// With two decimals, whatever the host's locale.
std::string Decibels(double value) {
  const auto hundredths = static_cast<int64_t>(std::clamp(value, 0.0, 1e9) * 100 + 1e-6);
  return std::to_string(hundredths / 100) + "." + std::to_string(100 + hundredths % 100).substr(1) +
         " dB";
}

// The sum over a row of the squared errors of the picture's luma, as fractions of the full scale.
double LumaSquares(const uint8_t* first, const uint8_t* second, const ImageSpec& image,
                   const pixels::Picks& picture) {
  constexpr std::array<double, 3> kWeights = {0.299, 0.587, 0.114};
  const PixelFormat& format = image.format;
  double squares = 0;
  for (size_t left = 0; left < image.width; left += kSampleChunk) {
    const size_t count = std::min<size_t>(kSampleChunk, image.width - left);
    std::array<double, kSampleChunk> errors{};
    for (size_t i = 0; i < (picture.size() < 3 ? 1 : 3); ++i) {
      const SampleType type = format[picture[i]].type;
      const size_t at = left * format.pixel_bytes() + format.offset(picture[i]);
      std::array<float, kSampleChunk> a;
      std::array<float, kSampleChunk> b;
      LoadValues({first + at, format.pixel_bytes(), type}, count, 1, a.data());
      LoadValues({second + at, format.pixel_bytes(), type}, count, 1, b.data());
      const double weight = (picture.size() < 3 ? 1 : kWeights[i]) / UnitOf(type);
      for (size_t x = 0; x < count; ++x) {
        errors[x] +=
            weight * (TraitsOf(type).floating ? support::DwaCurved(a[x]) - support::DwaCurved(b[x])
                                              : a[x] - b[x]);
      }
    }
    squares = std::inner_product(errors.begin(), errors.end(), errors.begin(), squares);
  }
  return squares;
}

bellevue_target CheckedTarget(const bellevue_target* theirs) {
  const bellevue_target target = Import(NotNull(theirs, "target"), {}, "target");
  if (target.max_bytes != 0 ? target.min_psnr != 0 : !(target.min_psnr > 0)) {
    FailArgument("a target needs either max_bytes or min_psnr above 0, and the other 0");
  }
  return target;
}

class Search {
 public:
  // The context is checked.
  Search(ImageSpec image, const void* pixels, ptrdiff_t stride, const bellevue_target* target,
         const bellevue_settings* settings, const bellevue_metadata* metadata,
         const bellevue_context& context)
      : context_(context),
        image_(std::move(image)),
        pixels_(static_cast<const uint8_t*>(NotNull(pixels, "pixels"))),
        stride_(CheckedStride(stride, image_.row_bytes())),
        target_(CheckedTarget(target)),
        metadata_(metadata) {
    // Not CheckedSettings, which would clear the options that its quality makes idle.
    bellevue_settings_init(&settings_, sizeof(settings_));
    settings_ = Import(settings, settings_, "settings");
    if (settings_.profile == BELLEVUE_PROFILE_MODERN && settings_.max_error != 0) {
      FailArgument("max_error overrides the quality, so it leaves a target nothing to choose");
    }
    const bool classic = settings_.profile == BELLEVUE_PROFILE_CLASSIC;
    option_ = bellevue_option_find(classic ? "quantizer" : "quality");
    finest_ = classic ? option_->minimum : option_->maximum;
    coarsest_ = classic ? option_->maximum : option_->minimum;
  }

  File Find() {
    File found =
        target_.max_bytes != 0 ? WithinSize(target_.max_bytes) : ReachingPsnr(target_.min_psnr);
    ReportProgress(context_, 1);
    return found;
  }

 private:
  // The finest setting is tried first: on drawn art, lossless can be smaller than lossy.
  File WithinSize(uint64_t size) {
    File finest = EncodeAt(finest_);
    if (finest.size() <= size) {
      return finest;
    }
    File best = EncodeAt(coarsest_);
    if (best.size() > size) {
      FailArgument("the image cannot be brought down to " + std::to_string(size) +
                   " bytes; the smallest is " +
                   std::to_string(std::min(finest.size(), best.size())) + " bytes");
    }
    return Bisect(coarsest_, std::move(best), finest_,
                  [size](const File& file) { return file.size() <= size; });
  }

  File ReachingPsnr(double psnr) {
    File finest = EncodeAt(finest_);
    if (const double best = Psnr(finest); best < psnr) {
      FailArgument("the image cannot reach " + Decibels(psnr) +
                   " with these settings; the best is " + Decibels(best));
    }
    const int32_t beyond = coarsest_ + (coarsest_ > finest_ ? 1 : -1);
    File found = Bisect(finest_, {}, beyond, [&](const File& file) { return Psnr(file) >= psnr; });
    return std::move(!found.empty() && found.size() < finest.size() ? found : finest);
  }

  // The acceptable file nearest to the setting `bad`, given `file` at the setting `good`.
  template <class Accept>
  File Bisect(int32_t good, File file, int32_t bad, Accept accept) {
    while (std::abs(good - bad) > 1) {
      const int32_t middle = (good + bad) / 2;
      File candidate = EncodeAt(middle);
      if (accept(candidate)) {
        good = middle;
        file = std::move(candidate);
      } else {
        bad = middle;
      }
    }
    return file;
  }

  // The caller's context, with a progress that rises through all the trials.
  bellevue_context TrialContext() {
    bellevue_context context = context_;
    context.frames = 1;
    if (context_.progress != nullptr) {
      context.progress_user = this;
      context.progress = [](void* user, double fraction) {
        auto& search = *static_cast<Search*>(user);
        search.fraction_ =
            std::max(search.fraction_, (search.trials_ - 1 + fraction) / kMostTrials);
        return search.context_.progress(search.context_.progress_user, search.fraction_);
      };
    }
    return context;
  }

  File EncodeAt(int32_t value) {
    ++trials_;
    Call(bellevue_settings_set, &settings_, option_->name, value);
    const bellevue_context context = TrialContext();
    File file;
    detail::Callback<const void*, size_t> sink;
    sink.function = [&file](const void* data, size_t size) {
      const auto* bytes = static_cast<const uint8_t*>(data);
      file.insert(file.end(), bytes, bytes + size);
    };
    const std::vector<bellevue_channel> channels = PublicChannels(image_.format);
    const bellevue_frame frame = PublicFrame(image_, channels);
    bellevue_encoder* created = nullptr;
    Call(bellevue_encoder_create_frame, &frame, &settings_, metadata_, &context,
         &decltype(sink)::Invoke, &sink, &created);
    const std::unique_ptr<bellevue_encoder, void (*)(bellevue_encoder*)> encoder(
        created, bellevue_encoder_destroy);
    if (target_.attach != nullptr) {
      Call(target_.attach, target_.attach_user, created);
    }
    sink.Call(bellevue_encoder_write_rows, created, pixels_, stride_, image_.height);
    sink.Call(bellevue_encoder_finish, created);
    return file;
  }

  double Psnr(const File& file) {
    const bellevue_context context = TrialContext();
    bellevue_decoder* opened = nullptr;
    Call(bellevue_decoder_open_memory, file.data(), file.size(), &context, &opened);
    const std::unique_ptr<bellevue_decoder, void (*)(bellevue_decoder*)> decoder(
        opened, bellevue_decoder_destroy);
    const pixels::Picks picture = pixels::PickPicture(image_.format, "");
    Vector<uint8_t> row(image_.row_bytes());
    double squares = 0;
    for (uint32_t y = 0; y < image_.height; ++y) {
      Call(bellevue_decoder_read_rows, opened, y, 1U, row.data(), ptrdiff_t{0});
      squares +=
          LumaSquares(row.data(), pixels_ + static_cast<ptrdiff_t>(y) * stride_, image_, picture);
    }
    return squares == 0
               ? std::numeric_limits<double>::infinity()
               : 10 * std::log10(static_cast<double>(image_.width) * image_.height / squares);
  }

  bellevue_context context_;
  ImageSpec image_;
  const uint8_t* pixels_;
  ptrdiff_t stride_;
  bellevue_target target_;
  const bellevue_metadata* metadata_;
  bellevue_settings settings_{};
  const bellevue_option* option_ = nullptr;
  int32_t finest_ = 0;
  int32_t coarsest_ = 0;
  int trials_ = 0;
  double fraction_ = 0;
};

template <class Description>
bellevue_status EncodeToTarget(const Description* image, const void* pixels, ptrdiff_t stride,
                               const bellevue_target* target, const bellevue_settings* settings,
                               const bellevue_metadata* metadata, const bellevue_context* context,
                               uint8_t** file, size_t* file_size, bellevue_error* error) {
  Clear(file);
  Clear(file_size);
  return WithContext(context, error, [&](const bellevue_context& checked) {
    NotNull(file, "file");
    NotNull(file_size, "file_size");
    MemoryFile result;
    result.Append(Search(CheckedImage(image, checked.limits), pixels, stride, target, settings,
                         metadata, checked)
                      .Find());
    result.HandOver(file, file_size);
  });
}

}  // namespace
}  // namespace bellevue::core::api

bellevue_status bellevue_encode_to_target(const bellevue_image* image, const void* pixels,
                                          ptrdiff_t stride, const bellevue_target* target,
                                          const bellevue_settings* settings,
                                          const bellevue_metadata* metadata,
                                          const bellevue_context* context, uint8_t** file,
                                          size_t* file_size, bellevue_error* error) {
  return bellevue::core::api::EncodeToTarget(image, pixels, stride, target, settings, metadata,
                                             context, file, file_size, error);
}

bellevue_status bellevue_encode_frame_to_target(const bellevue_frame* frame, const void* pixels,
                                                ptrdiff_t stride, const bellevue_target* target,
                                                const bellevue_settings* settings,
                                                const bellevue_metadata* metadata,
                                                const bellevue_context* context, uint8_t** file,
                                                size_t* file_size, bellevue_error* error) {
  return bellevue::core::api::EncodeToTarget(frame, pixels, stride, target, settings, metadata,
                                             context, file, file_size, error);
}
