#include "commands/target.h"

#include <functional>
#include <memory>

#include "commands/metrics.h"
#include "formats/bellevue_file.h"
#include "formats/memory_image.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

using File = std::vector<uint8_t>;

class Search {
 public:
  Search(ImageReader& source, const Request& request)
      : source_(source), request_(request), pixels_(ReadAllRows(source)) {
    const bool classic = request.settings.profile == BELLEVUE_PROFILE_CLASSIC;
    option_ = bellevue_option_find(classic ? "quantizer" : "quality");
    finest_ = classic ? option_->minimum : option_->maximum;
    coarsest_ = classic ? option_->maximum : option_->minimum;
  }

  // The finest setting is tried first: on drawn art, lossless can be smaller than lossy.
  File WithinSize(uint64_t size) {
    File finest = EncodeAt(finest_);
    if (finest.size() <= size) {
      return finest;
    }
    File coarsest = EncodeAt(coarsest_);
    if (coarsest.size() > size) {
      throw Failure("it cannot be brought down to " + Count(size, "byte") + "; the smallest is " +
                    Count(std::min(finest.size(), coarsest.size()), "byte"));
    }
    return Bisect(coarsest_, std::move(coarsest), finest_,
                  [size](const File& file) { return file.size() <= size; });
  }

  File ReachingPsnr(double psnr) {
    File finest = EncodeAt(finest_);
    if (const double best = Psnr(finest); best < psnr) {
      throw Failure("it cannot reach " + FormatNumber(psnr) +
                    " dB with these settings; the best is " + FormatFixed(best, 2) + " dB");
    }
    const int32_t beyond = coarsest_ + (coarsest_ > finest_ ? 1 : -1);
    File found =
        Bisect(finest_, finest, beyond, [&](const File& file) { return Psnr(file) >= psnr; });
    return std::move(found.size() < finest.size() ? found : finest);
  }

 private:
  // The acceptable file nearest to the setting `bad`, given `file` at the setting `good`.
  File Bisect(int32_t good, File file, int32_t bad,
              const std::function<bool(const File&)>& accept) {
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

  [[nodiscard]] File EncodeAt(int32_t value) const {
    Settings settings = request_.settings;
    settings.Set(option_->name, value);
    return Encode(source_.image(), pixels_.data(), settings, source_.metadata(),
                  request_.read.context);
  }

  [[nodiscard]] double Psnr(const File& file) const {
    InputFile input{Bytes(file)};
    Comparison comparison(std::make_unique<MemoryReader>(source_.image(), pixels_),
                          std::make_unique<BellevueReader>(input, request_.read.context),
                          /*with_ssim=*/false);
    comparison.Finish();
    return comparison.luma_psnr();
  }

  const ImageReader& source_;
  const Request& request_;
  std::vector<uint8_t> pixels_;
  const bellevue_option* option_;
  int32_t finest_;
  int32_t coarsest_;
};

}  // namespace

std::vector<uint8_t> EncodeToTarget(ImageReader& source, const Request& request) {
  Search search(source, request);
  return request.target_size ? search.WithinSize(*request.target_size)
                             : search.ReachingPsnr(request.target_psnr.value_or(0));
}

}  // namespace bellevue::tools
