// The C functions that encode: they cut rows into batches and put the container around them.
#include <bellevue/bellevue.h>
#include <bellevue/channels.h>
#include <bellevue/attributes.hpp>

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/arguments.h"
#include "api/boundary.h"
#include "api/frames.h"
#include "api/memory_file.h"
#include "api/metadata.h"
#include "api/profiles.h"
#include "api/row_store.h"
#include "common/options.h"
#include "container/blocks.h"
#include "container/header.h"
#include "container/trailer.h"

namespace bellevue::core::api {
namespace {

std::vector<bool> LossyChannels(const PixelFormat& format, const bellevue_settings& settings) {
  return settings.profile == BELLEVUE_PROFILE_CLASSIC ? std::vector<bool>(format.size(), true)
                                                      : modern::LossyChannels(format, settings);
}

bool ChangesPixels(const PixelFormat& format, const bellevue_settings& settings) {
  const std::vector<bool> lossy = LossyChannels(format, settings);
  return settings.discard_hidden != 0 || std::find(lossy.begin(), lossy.end(), true) != lossy.end();
}

container::BlockWriter BlocksOf(const bellevue_metadata* metadata, uint64_t limit,
                                bool changes_pixels) {
  container::BlockWriter blocks(CheckedMetadata(metadata), limit);
  if (changes_pixels && blocks.size() != 0) {
    Metadata true_still = OwnedMetadata(metadata, {});
    ForgetPixelDescriptions(true_still);
    blocks = {*detail::BorrowedMetadata(true_still).get(), limit};
  }
  return blocks;
}

class Encoder {
 public:
  // The context is checked.
  Encoder(ImageSpec image, const bellevue_settings* settings, const bellevue_metadata* metadata,
          const bellevue_context& context, PayloadSink output)
      : context_(context),
        image_(std::move(image)),
        settings_(CheckedSettings(settings, image_)),
        changes_pixels_(ChangesPixels(image_.format, settings_)),
        blocks_(BlocksOf(metadata, context_.limits.max_metadata_bytes, changes_pixels_)),
        output_(std::move(output)),
        pool_(context_) {
    CheckBytes(image_.size_bytes(), context_);
    profile_ = EncodingProfileOf(settings_).create_encoder(
        {image_, settings_, container::FormatVersionFor(settings_), context_.simd, &pool_, {}},
        [this](ByteSpan bytes) { WritePayload(bytes); });
  }
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;

  [[nodiscard]] const bellevue_context& context() const { return context_; }
  [[nodiscard]] uint32_t batch_rows() const { return profile_->batch_rows(); }
  [[nodiscard]] uint32_t height() const { return image_.height; }

  // A guess at the file's size that is seldom too small.
  [[nodiscard]] size_t LikelySize() const {
    const size_t divisor = settings_.quality == kLosslessQuality ? 2 : 6;
    return row_bytes() * image_.height / divisor + blocks_.size() + 1024;
  }

  void WriteRows(const void* pixels, ptrdiff_t stride, uint32_t row_count) {
    BeginCall();
    const ThreadPool::Scope threads(pool_);
    if (row_count > image_.height - rows_taken()) {
      FailArgument("more rows were given than the image's " + std::to_string(image_.height));
    }
    if (row_count != 0) {
      const ConstRows rows{static_cast<const uint8_t*>(NotNull(pixels, "pixels")),
                           CheckedStride(stride, row_bytes())};
      for (uint32_t done = 0; done < row_count;) {
        done += TakeRows(rows.From(done), row_count - done);
      }
    }
    state_ = State::kReady;
  }

  // A refused attachment leaves the encoder as it was.
  void Attach(const char* name, ByteSpan bytes) {
    CheckReady();
    if (!changes_pixels_ || name != std::string_view(BELLEVUE_ATTACHMENT_ATTRIBUTES)) {
      blocks_.Attach(name, bytes);
      return;
    }
    Metadata true_still = OwnedMetadata(nullptr, bytes);
    try {
      ForgetPixelDescriptions(true_still);
    } catch (const Error&) {
      // Bytes that are no attributes describe nothing, and are the caller's to store.
    }
    if (const bellevue_bytes kept = detail::BorrowedAttributes(true_still);
        kept.size != 0 || bytes.empty()) {
      blocks_.Attach(name, {kept.data, kept.size});
    }
  }

  void Finish() {
    BeginCall();
    const ThreadPool::Scope threads(pool_);
    if (rows_taken() != image_.height) {
      FailArgument("only " + std::to_string(rows_taken()) + " of the image's " +
                   std::to_string(image_.height) + " rows were given");
    }
    finishing_ = true;
    const Bytes index = profile_->Finish();
    ReportProgress(context_, 1);
    StartFile();
    Bytes directory = std::move(blocks_).Finish(image_.format, index);
    container::AppendTrailer(written_, directory);
    Write(directory);
    state_ = State::kFinished;
  }

 private:
  enum class State : uint8_t { kReady, kFailed, kFinished };

  [[nodiscard]] size_t row_bytes() const { return image_.row_bytes(); }
  [[nodiscard]] uint32_t rows_taken() const { return rows_coded_ + rows_waiting_; }

  void CheckReady() const {
    if (state_ != State::kReady) {
      FailArgument(state_ == State::kFailed ? "the encoder has failed before and cannot go on"
                                            : "the encoder has already finished its file");
    }
  }

  // The encoder counts as failed until the call has come to its end.
  void BeginCall() {
    CheckReady();
    state_ = State::kFailed;
  }

  // Takes rows up to the end of the current batch, and returns how many.
  uint32_t TakeRows(ConstRows rows, uint32_t offered) {
    const uint32_t batch = std::min(batch_rows(), image_.height - rows_coded_);
    const uint32_t count = std::min(offered, batch - rows_waiting_);
    if (count < batch || !IsAligned(rows, image_.format)) {
      const Rows waiting = store_.Reserve(row_bytes(), batch);
      CopyRows(rows, waiting.From(rows_waiting_), row_bytes(), count);
      rows = {waiting.first, waiting.stride};
    }
    rows_waiting_ += count;
    if (rows_waiting_ == batch) {
      fraction_ = static_cast<double>(rows_coded_) / image_.height;
      ReportProgress(context_, fraction_);
      profile_->EncodeBatch(rows, batch);
      rows_coded_ += std::exchange(rows_waiting_, 0);
    }
    return count;
  }

  void WritePayload(ByteSpan bytes) {
    // The classic profile does most of its work at the end, where it must be cancellable too.
    if (finishing_) {
      ReportProgress(context_, fraction_);
    }
    StartFile();
    Write(bytes);
  }

  void StartFile() {
    if (written_ == 0) {
      Write(container::WriteHeader({container::FormatVersionFor(settings_), image_, settings_}));
    }
  }

  void Write(ByteSpan bytes) {
    if (!bytes.empty()) {
      output_(bytes);
      written_ += bytes.size();
    }
  }

  bellevue_context context_;
  ImageSpec image_;
  bellevue_settings settings_;
  bool changes_pixels_;
  container::BlockWriter blocks_;
  PayloadSink output_;
  ThreadPool pool_;
  RowStore store_;
  uint64_t written_ = 0;
  double fraction_ = 0;
  uint32_t rows_coded_ = 0;
  uint32_t rows_waiting_ = 0;
  State state_ = State::kReady;
  bool finishing_ = false;
  std::unique_ptr<ProfileEncoder> profile_;
};

}  // namespace
}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = bellevue::core::api;

struct bellevue_encoder {
  api::Encoder encoder;
};

namespace {

template <class Description>
bellevue_status CreateEncoder(const Description* image, const bellevue_settings* settings,
                              const bellevue_metadata* metadata, const bellevue_context* context,
                              bellevue_write_fn write, void* user, bellevue_encoder** encoder,
                              bellevue_error* error) {
  api::Clear(encoder);
  return api::WithContext(context, error, [&](const bellevue_context& checked) {
    api::NotNull(encoder, "encoder");
    api::NotNull(write, "write");
    const auto output = [write, user](core::ByteSpan bytes) {
      if (write(user, bytes.data(), bytes.size()) != 0) {
        throw core::Failure(BELLEVUE_ERROR_IO, "cannot write the output");
      }
    };
    *encoder = new bellevue_encoder{
        {api::CheckedImage(image, checked.limits), settings, metadata, checked, output}};
  });
}

// The body of a C function that takes an encoder.
template <class Work>
bellevue_status WithEncoder(bellevue_encoder* handle, bellevue_error* error, Work work) noexcept {
  return api::Guard(error, [&] {
    const core::Heap heap(api::NotNull(handle, "encoder")->encoder.context());
    const core::Heap::Scope scope(heap);
    work(handle->encoder);
  });
}

}  // namespace

bellevue_status bellevue_encoder_create(const bellevue_image* image,
                                        const bellevue_settings* settings,
                                        const bellevue_metadata* metadata,
                                        const bellevue_context* context, bellevue_write_fn write,
                                        void* user, bellevue_encoder** encoder,
                                        bellevue_error* error) {
  return CreateEncoder(image, settings, metadata, context, write, user, encoder, error);
}

bellevue_status bellevue_encoder_create_frame(const bellevue_frame* frame,
                                              const bellevue_settings* settings,
                                              const bellevue_metadata* metadata,
                                              const bellevue_context* context,
                                              bellevue_write_fn write, void* user,
                                              bellevue_encoder** encoder, bellevue_error* error) {
  return CreateEncoder(frame, settings, metadata, context, write, user, encoder, error);
}

bellevue_status bellevue_encoder_write_rows(bellevue_encoder* encoder, const void* pixels,
                                            ptrdiff_t stride, uint32_t row_count,
                                            bellevue_error* error) {
  return WithEncoder(encoder, error,
                     [&](api::Encoder& created) { created.WriteRows(pixels, stride, row_count); });
}

bellevue_status bellevue_encoder_attach(bellevue_encoder* encoder, const char* name,
                                        const void* data, size_t size, bellevue_error* error) {
  return WithEncoder(encoder, error, [&](api::Encoder& created) {
    created.Attach(api::NotNull(name, "name"), api::CheckedBytes(data, size, "data"));
  });
}

uint32_t bellevue_encoder_batch_rows(const bellevue_encoder* encoder) {
  return encoder != nullptr ? encoder->encoder.batch_rows() : 0;
}

bellevue_status bellevue_encoder_finish(bellevue_encoder* encoder, bellevue_error* error) {
  return WithEncoder(encoder, error, [](api::Encoder& created) { created.Finish(); });
}

void bellevue_encoder_destroy(bellevue_encoder* encoder) { delete encoder; }

bellevue_status bellevue_encode(const bellevue_image* image, const void* pixels, ptrdiff_t stride,
                                const bellevue_settings* settings,
                                const bellevue_metadata* metadata, const bellevue_context* context,
                                uint8_t** file, size_t* file_size, bellevue_error* error) {
  api::Clear(file);
  api::Clear(file_size);
  return api::WithContext(context, error, [&](const bellevue_context& checked) {
    api::NotNull(file, "file");
    api::NotNull(file_size, "file_size");
    api::MemoryFile output;
    api::Encoder encoder(api::CheckedImage(image, checked.limits), settings, metadata, checked,
                         [&output](core::ByteSpan bytes) { output.Append(bytes); });
    output.Reserve(encoder.LikelySize());
    encoder.WriteRows(pixels, stride, encoder.height());
    encoder.Finish();
    output.HandOver(file, file_size);
  });
}

bellevue_status bellevue_encode_bound(const bellevue_image* image,
                                      const bellevue_settings* settings,
                                      const bellevue_metadata* metadata, uint64_t* bound,
                                      bellevue_error* error) {
  return api::Guard(error, [&] {
    constexpr uint64_t kFramingBytes = BELLEVUE_PROBE_SIZE + 32;  // The header and the trailer.
    const core::ImageSpec spec = api::CheckedImage(image, {UINT64_MAX, UINT64_MAX, UINT64_MAX});
    const bellevue_settings checked = api::CheckedSettings(settings, spec);
    const core::container::BlockWriter blocks(api::CheckedMetadata(metadata), UINT64_MAX);
    *api::NotNull(bound, "bound") = kFramingBytes + blocks.size() +
                                    api::DecodingProfileOf(checked).max_index_bytes(spec) +
                                    api::EncodingProfileOf(checked).max_payload_bytes(spec);
  });
}

bellevue_status bellevue_find_lossy(const bellevue_frame* image, const bellevue_settings* settings,
                                    int32_t* lossy, bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::ImageSpec spec{1, 1, api::CheckedFormat(image)};
    const std::vector<bool> found =
        api::LossyChannels(spec.format, api::CheckedSettings(settings, spec));
    std::copy(found.begin(), found.end(), api::NotNull(lossy, "lossy"));
  });
}
