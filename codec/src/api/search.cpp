// The search for a target size or PSNR, by bisection over whole encodings.
#include <bellevue/search.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "api/arguments.h"
#include "api/boundary.h"
#include "common/samples.h"

namespace bellevue::core::api {
namespace {

// Both ends of the range, and the halvings of the widest one.
constexpr int kMostTrials = 10;

using File = std::vector<uint8_t>;

template <class Function, class... Arguments>
void Call(Function function, Arguments... arguments) {
  bellevue_error error{};
  if (function(arguments..., &error) != BELLEVUE_OK) {
    throw Failure(error.status, error.message);
  }
}

// With two decimals, whatever the host's locale.
std::string Decibels(double value) {
  const auto hundredths = static_cast<int64_t>(std::clamp(value, 0.0, 1e9) * 100 + 1e-6);
  return std::to_string(hundredths / 100) + "." + std::to_string(100 + hundredths % 100).substr(1) +
         " dB";
}

// The sum over a row of the squared errors of luma, as fractions of the full scale.
template <class Sample>
double LumaSquaresOf(const uint8_t* first, const uint8_t* second, const ImageSpec& image) {
  const bool grey = image.channels() - (image.format.has_alpha() ? 1 : 0) == 1;
  double squares = 0;
  for (size_t x = 0; x < image.width; ++x) {
    const auto error = [&](size_t channel) {
      const size_t at = (x * image.channels() + channel) * sizeof(Sample);
      return static_cast<double>(LoadSample<Sample>(first + at)) - LoadSample<Sample>(second + at);
    };
    const double luma = grey ? error(0) : 0.299 * error(0) + 0.587 * error(1) + 0.114 * error(2);
    squares += luma * luma;
  }
  constexpr double kFullScale = std::numeric_limits<Sample>::max();
  return squares / (kFullScale * kFullScale);
}

double LumaSquares(const uint8_t* first, const uint8_t* second, const ImageSpec& image) {
  switch (image.format[0].type) {
    case SampleType::kUint8:
      return LumaSquaresOf<uint8_t>(first, second, image);
    case SampleType::kUint16:
      return LumaSquaresOf<uint16_t>(first, second, image);
    case SampleType::kHalf:
    case SampleType::kFloat:
    case SampleType::kUint32:
      break;
  }
  FailArgument("PSNR is not defined for this sample type");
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
  Search(const bellevue_image* image, const void* pixels, ptrdiff_t stride,
         const bellevue_target* target, const bellevue_settings* settings,
         const bellevue_metadata* metadata, const bellevue_context* context)
      : context_(CheckedContext(context)),
        image_(CheckedImage(image, context_.limits)),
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
    const auto append = [](void* user, const void* data, size_t size) {
      const auto* bytes = static_cast<const uint8_t*>(data);
      auto& output = *static_cast<File*>(user);
      return Guard(nullptr, [&] { output.insert(output.end(), bytes, bytes + size); }) ==
                     BELLEVUE_OK
                 ? 0
                 : 1;
    };
    const bellevue_image image = PublicImage(image_);
    bellevue_encoder* created = nullptr;
    Call(bellevue_encoder_create, &image, &settings_, metadata_, &context, +append, &file,
         &created);
    const std::unique_ptr<bellevue_encoder, void (*)(bellevue_encoder*)> encoder(
        created, bellevue_encoder_destroy);
    if (target_.attach != nullptr) {
      Call(target_.attach, target_.attach_user, created);
    }
    Call(bellevue_encoder_write_rows, created, pixels_, stride_, image_.height);
    Call(bellevue_encoder_finish, created);
    return file;
  }

  double Psnr(const File& file) {
    const bellevue_context context = TrialContext();
    bellevue_decoder* opened = nullptr;
    Call(bellevue_decoder_open_memory, file.data(), file.size(), &context, &opened);
    const std::unique_ptr<bellevue_decoder, void (*)(bellevue_decoder*)> decoder(
        opened, bellevue_decoder_destroy);
    std::vector<uint8_t> row(image_.row_bytes());
    double squares = 0;
    for (uint32_t y = 0; y < image_.height; ++y) {
      Call(bellevue_decoder_read_rows, opened, y, 1U, row.data(), ptrdiff_t{0});
      squares += LumaSquares(row.data(), pixels_ + static_cast<ptrdiff_t>(y) * stride_, image_);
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

}  // namespace
}  // namespace bellevue::core::api

namespace api = bellevue::core::api;

bellevue_status bellevue_encode_to_target(const bellevue_image* image, const void* pixels,
                                          ptrdiff_t stride, const bellevue_target* target,
                                          const bellevue_settings* settings,
                                          const bellevue_metadata* metadata,
                                          const bellevue_context* context, uint8_t** file,
                                          size_t* file_size, bellevue_error* error) {
  return api::Guard(error, [&] {
    *api::NotNull(file, "file") = nullptr;
    *api::NotNull(file_size, "file_size") = 0;
    const api::File found =
        api::Search(image, pixels, stride, target, settings, metadata, context).Find();
    *file = static_cast<uint8_t*>(std::malloc(found.size()));
    if (*file == nullptr) {
      throw std::bad_alloc();
    }
    std::ranges::copy(found, *file);
    *file_size = found.size();
  });
}
