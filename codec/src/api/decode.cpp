// The C functions that probe and decode: they open the container and cut reads into batches.
#include <bellevue/bellevue.h>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "api/arguments.h"
#include "api/boundary.h"
#include "api/frames.h"
#include "api/profiles.h"
#include "api/row_store.h"
#include "api/view_decoder.h"
#include "container/blocks.h"
#include "container/channel_list.h"
#include "container/header.h"
#include "container/source.h"
#include "container/trailer.h"

namespace bellevue::core::api {
namespace {

// Rows of the reduced image, from `top` up to but not including `bottom`.
struct RowRange {
  uint32_t top = 0;
  uint32_t bottom = 0;

  [[nodiscard]] uint32_t count() const { return bottom > top ? bottom - top : 0; }
  [[nodiscard]] RowRange Within(RowRange other) const {
    return {std::max(top, other.top), std::min(bottom, other.bottom)};
  }
};

container::Header HeaderOf(container::Source& file) {
  Bytes storage;
  return container::ReadHeader(
      file.Read(0, std::min<uint64_t>(file.size(), BELLEVUE_PROBE_SIZE), storage));
}

class Decoder {
 public:
  Decoder(container::Source file, const bellevue_context* context)
      : context_(CheckedContext(context)),
        source_(std::move(file)),
        header_(HeaderOf(source_)),
        view_(CheckedView(nullptr, header_.image)),
        pool_(context_) {
    const bool is_frame = header_.image.channels() == 0;
    if (is_frame && context_.frames == 0) {
      FailFrame();
    }
    CheckSize(header_.image, context_.limits);
    const container::DirectoryPlace place = container::ReadTrailer(source_, header_);
    container::CheckDirectorySize(
        place.size,
        DecodingProfileOf(header_.settings).max_index_bytes(header_.image) +
            (is_frame ? container::kMaxChannelListBytes : 0),
        context_.limits.max_metadata_bytes);
    const container::Directory directory = container::ReadDirectory(source_, place, directory_);
    source_.Narrow(header_.size, place.offset - header_.size);
    if (directory.intact) {
      Open(directory.bytes);
    } else if (!SalvageDirectory(directory.bytes)) {
      FailDamaged("the index and metadata do not match their checksum");
    }
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  [[nodiscard]] uint32_t batch_rows() const { return profile_->batch_rows(view_.scale); }

  void Describe(bellevue_image* image, bellevue_settings* settings,
                bellevue_metadata* metadata) const {
    if (image != nullptr) {
      Export(PublicImage(header_.image), image, "image");
    }
    Export(header_.settings, settings, "settings");
    Export(blocks_.metadata(), metadata, "metadata");
  }

  std::vector<container::Attachment>& attachments() { return blocks_.attachments(); }

  void SetView(bellevue_view* view) {
    view_ = CheckedView(NotNull(view, "view"), header_.image);
    Export(view_, view, "view");
    StartOver();
  }

  void Frame(bellevue_frame* frame) const {
    const ImageSpec& image = header_.image;
    Export(bellevue_frame{sizeof(bellevue_frame), image.width, image.height, channels_.data(),
                          image.channels(), image.format.premultiplied() ? 1U : 0U},
           NotNull(frame, "frame"), "frame");
  }

  void Select(const bellevue_selected* channels, uint32_t count) {
    profile_->Select(CheckedSelection(channels, count, header_.image.format));
    StartOver();
  }

  void WeighByAlpha(bool weigh) {
    profile_->WeighByAlpha(weigh);
    StartOver();
  }

  void ReadRows(uint32_t first_row, uint32_t row_count, void* pixels, ptrdiff_t stride) {
    if (first_row > view_.height || row_count > view_.height - first_row) {
      FailArgument(std::to_string(row_count) + " rows from row " + std::to_string(first_row) +
                   " reach outside the view, which has " + std::to_string(view_.height));
    }
    if (row_count == 0) {
      return;
    }
    const Rows rows{static_cast<uint8_t*>(NotNull(pixels, "pixels")),
                    CheckedStride(stride, row_bytes())};
    const ThreadPool::Scope threads(pool_);
    const RowRange wanted{view_.y + first_row, view_.y + first_row + row_count};
    // The kept rows go first: in a read that moves upwards, another batch is about to replace them.
    const RowRange served = wanted.Within(kept_);
    if (served.count() != 0) {
      CopyKept(served, rows.From(served.top - wanted.top));
    }
    for (uint32_t top = wanted.top; top < wanted.bottom;) {
      const RowRange batch = BatchAround(top);
      const RowRange part = batch.Within(wanted);
      if (served.count() == 0 || part.top != served.top) {
        Decode(batch, part, rows.From(top - wanted.top));
      }
      top = part.bottom;
    }
    if (rows_read_ >= view_.height) {
      rows_read_ = 0;
      ReportProgress(context_, 1);
    }
  }

  void ReadAll(void* pixels, size_t pixels_size, ptrdiff_t stride) {
    if (!header_.image.format.is_plain()) {
      FailFrame();
    }
    if (stride < 0) {
      FailArgument("the stride must not be negative here");
    }
    const auto step = static_cast<size_t>(CheckedStride(stride, row_bytes()));
    if (pixels_size < row_bytes() || (pixels_size - row_bytes()) / step < view_.height - 1) {
      FailArgument("a buffer of " + std::to_string(pixels_size) + " bytes is too small for " +
                   std::to_string(view_.height) + " rows of " + std::to_string(step) + " bytes");
    }
    ReadRows(0, view_.height, pixels, stride);
  }

 private:
  void StartOver() {
    kept_ = {};
    rows_read_ = 0;
  }

  void Open(ByteSpan directory) {
    blocks_ = {directory, context_.limits.max_metadata_bytes};
    header_.image.format = blocks_.CompleteFormat(header_.image.format);
    CheckBytes(header_.image, context_);
    channels_ = PublicChannels(header_.image.format);
    Job job{header_.image, header_.settings, header_.format_version, context_.simd, &pool_, {}};
    if (context_.damage != nullptr) {
      job.salvage = [this](const bellevue_damage& damage) {
        context_.damage(context_.damage_user, &damage);
      };
    }
    profile_ = std::make_unique<ViewDecoder>(
        header_.image,
        DecodingProfileOf(header_.settings).create_decoder(job, blocks_.index(), source_));
  }

  // The tiles have checksums of their own, so an index that still makes sense is worth a try.
  bool SalvageDirectory(ByteSpan directory) {
    if (context_.damage == nullptr) {
      return false;
    }
    try {
      Open(directory);
    } catch (const Failure&) {
      return false;
    }
    const bellevue_damage damage{};
    context_.damage(context_.damage_user, &damage);
    return true;
  }

  [[nodiscard]] size_t row_bytes() const { return profile_->pixel_bytes() * view_.width; }

  // The part of the view in the batch that holds `row`.
  [[nodiscard]] RowRange BatchAround(uint32_t row) const {
    const uint32_t size = batch_rows();
    const uint32_t top = row - row % size;
    return RowRange{top, top + size}.Within({view_.y, view_.y + view_.height});
  }

  void Decode(RowRange batch, RowRange part, Rows rows) {
    ReportProgress(context_, std::min(1.0, static_cast<double>(rows_read_) / view_.height));
    bellevue_view area = view_;
    area.y = batch.top;
    area.height = batch.count();
    if (part.count() == batch.count() && IsAligned(rows, header_.image.format)) {
      profile_->DecodeBatch(area, rows);
      rows_read_ += part.count();
      return;
    }
    kept_ = {};
    kept_rows_ = store_.Reserve(row_bytes(), batch.count());
    profile_->DecodeBatch(area, kept_rows_);
    kept_ = batch;
    CopyKept(part, rows);
  }

  void CopyKept(RowRange part, Rows rows) {
    CopyRows(kept_rows_.From(part.top - kept_.top), rows, row_bytes(), part.count());
    rows_read_ += part.count();
  }

  bellevue_context context_;
  container::Source source_;
  container::Header header_;
  bellevue_view view_;
  ThreadPool pool_;
  Bytes directory_;
  container::Blocks blocks_;
  RowStore store_;
  RowRange kept_;
  Rows kept_rows_;
  uint64_t rows_read_ = 0;
  std::vector<bellevue_channel> channels_;
  std::unique_ptr<ViewDecoder> profile_;
};

}  // namespace
}  // namespace bellevue::core::api

namespace api = bellevue::core::api;
namespace container = bellevue::core::container;

struct bellevue_decoder {
  api::Decoder decoder;
};

int bellevue_recognize(const void* head, size_t size) {
  return head != nullptr && container::Recognize({static_cast<const uint8_t*>(head), size}) ? 1 : 0;
}

bellevue_status bellevue_probe(const void* head, size_t size, bellevue_image* image,
                               bellevue_settings* settings, uint32_t* format_version,
                               bellevue_error* error) {
  return api::Guard(error, [&] {
    const container::Header header = container::ReadHeader(api::CheckedBytes(head, size, "head"));
    api::Export(api::PublicImage(header.image), image, "image");
    api::Export(header.settings, settings, "settings");
    if (format_version != nullptr) {
      *format_version = header.format_version;
    }
  });
}

bellevue_status bellevue_decoder_open_memory(const void* file, size_t file_size,
                                             const bellevue_context* context,
                                             bellevue_decoder** decoder, bellevue_error* error) {
  return api::Guard(error, [&] {
    *api::NotNull(decoder, "decoder") = nullptr;
    const container::Source source(api::CheckedBytes(file, file_size, "file"));
    *decoder = new bellevue_decoder{{source, context}};
  });
}

bellevue_status bellevue_decoder_open(bellevue_read_fn read, void* user, uint64_t file_size,
                                      const bellevue_context* context, bellevue_decoder** decoder,
                                      bellevue_error* error) {
  return api::Guard(error, [&] {
    *api::NotNull(decoder, "decoder") = nullptr;
    const container::Source source(api::NotNull(read, "read"), user, file_size);
    *decoder = new bellevue_decoder{{source, context}};
  });
}

bellevue_status bellevue_decoder_describe(const bellevue_decoder* decoder, bellevue_image* image,
                                          bellevue_settings* settings, bellevue_metadata* metadata,
                                          bellevue_error* error) {
  return api::Guard(error, [&] {
    api::NotNull(decoder, "decoder")->decoder.Describe(image, settings, metadata);
  });
}

bellevue_status bellevue_decoder_frame(const bellevue_decoder* decoder, bellevue_frame* frame,
                                       bellevue_error* error) {
  return api::Guard(error, [&] { api::NotNull(decoder, "decoder")->decoder.Frame(frame); });
}

bellevue_status bellevue_decoder_select(bellevue_decoder* decoder,
                                        const bellevue_selected* channels, uint32_t count,
                                        bellevue_error* error) {
  return api::Guard(error,
                    [&] { api::NotNull(decoder, "decoder")->decoder.Select(channels, count); });
}

bellevue_status bellevue_decoder_weigh_by_alpha(bellevue_decoder* decoder, int weigh,
                                                bellevue_error* error) {
  return api::Guard(error,
                    [&] { api::NotNull(decoder, "decoder")->decoder.WeighByAlpha(weigh != 0); });
}

const char* bellevue_decoder_attachment_name(bellevue_decoder* decoder, size_t index) {
  return decoder != nullptr && index < decoder->decoder.attachments().size()
             ? decoder->decoder.attachments()[index].name()
             : nullptr;
}

bellevue_status bellevue_decoder_attachment(bellevue_decoder* decoder, size_t index,
                                            bellevue_bytes* bytes, bellevue_error* error) {
  return api::Guard(error, [&] {
    auto& attachments = api::NotNull(decoder, "decoder")->decoder.attachments();
    if (index >= attachments.size()) {
      bellevue::core::FailArgument("the file has no attachment " + std::to_string(index));
    }
    const bellevue::core::ByteSpan unpacked = attachments[index].bytes();
    *api::NotNull(bytes, "bytes") = {unpacked.data(), unpacked.size()};
  });
}

bellevue_status bellevue_decoder_set_view(bellevue_decoder* decoder, bellevue_view* view,
                                          bellevue_error* error) {
  return api::Guard(error, [&] { api::NotNull(decoder, "decoder")->decoder.SetView(view); });
}

bellevue_status bellevue_decoder_read_rows(bellevue_decoder* decoder, uint32_t first_row,
                                           uint32_t row_count, void* pixels, ptrdiff_t stride,
                                           bellevue_error* error) {
  return api::Guard(error, [&] {
    api::NotNull(decoder, "decoder")->decoder.ReadRows(first_row, row_count, pixels, stride);
  });
}

uint32_t bellevue_decoder_batch_rows(const bellevue_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.batch_rows() : 0;
}

void bellevue_decoder_destroy(bellevue_decoder* decoder) { delete decoder; }

bellevue_status bellevue_decode(const void* file, size_t file_size, const bellevue_context* context,
                                void* pixels, size_t pixels_size, ptrdiff_t stride,
                                bellevue_error* error) {
  return api::Guard(error, [&] {
    api::Decoder decoder(container::Source(api::CheckedBytes(file, file_size, "file")), context);
    decoder.ReadAll(pixels, pixels_size, stride);
  });
}
