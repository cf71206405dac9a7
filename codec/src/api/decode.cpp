// The C functions that probe and decode.
#include <bellevue/bellevue.h>

#include <cstdlib>
#include <string>
#include <utility>

#include "api/arguments.h"
#include "api/decoder.h"
#include "api/frames.h"

namespace core = bellevue::core;
namespace api = bellevue::core::api;
namespace container = bellevue::core::container;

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
  api::Clear(decoder);
  return api::WithContext(context, error, [&](const bellevue_context& checked) {
    api::NotNull(decoder, "decoder");
    const container::Source source(api::CheckedBytes(file, file_size, "file"));
    *decoder = new bellevue_decoder{{source, checked}};
  });
}

bellevue_status bellevue_decoder_open(bellevue_read_fn read, void* user, uint64_t file_size,
                                      const bellevue_context* context, bellevue_decoder** decoder,
                                      bellevue_error* error) {
  api::Clear(decoder);
  return api::WithContext(context, error, [&](const bellevue_context& checked) {
    api::NotNull(decoder, "decoder");
    const container::Source source(api::NotNull(read, "read"), user, file_size);
    *decoder = new bellevue_decoder{{source, checked}};
  });
}

bellevue_status bellevue_decoder_describe(const bellevue_decoder* decoder, bellevue_image* image,
                                          bellevue_settings* settings, bellevue_metadata* metadata,
                                          bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](const api::Decoder& opened) {
    if (image != nullptr) {
      api::Export(api::PublicImage(opened.file().image()), image, "image");
    }
    api::Export(opened.file().settings(), settings, "settings");
    if (metadata != nullptr) {
      api::Export(opened.file().metadata(), metadata, "metadata");
    }
  });
}

bellevue_status bellevue_decoder_frame(const bellevue_decoder* decoder, bellevue_frame* frame,
                                       bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](const api::Decoder& opened) {
    api::Export(opened.file().frame(false), api::NotNull(frame, "frame"), "frame");
  });
}

bellevue_status bellevue_decoder_named_frame(const bellevue_decoder* decoder, bellevue_frame* frame,
                                             bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](const api::Decoder& opened) {
    api::Export(opened.file().frame(true), api::NotNull(frame, "frame"), "frame");
  });
}

const char* bellevue_decoder_attachment_name(bellevue_decoder* decoder, size_t index) {
  return decoder != nullptr && index < decoder->decoder.file().attachments().size()
             ? decoder->decoder.file().attachments()[index].name()
             : nullptr;
}

bellevue_status bellevue_decoder_attachment(bellevue_decoder* decoder, size_t index,
                                            bellevue_bytes* bytes, bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](const api::Decoder& opened) {
    auto& attachments = opened.file().attachments();
    if (index >= attachments.size()) {
      core::FailArgument("the file has no attachment " + std::to_string(index));
    }
    const core::ByteSpan unpacked = attachments[index].bytes();
    *api::NotNull(bytes, "bytes") = {unpacked.data(), unpacked.size()};
  });
}

bellevue_status bellevue_decoder_select(bellevue_decoder* decoder,
                                        const bellevue_selected* channels, uint32_t count,
                                        bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    api::Reading reading = opened.Chosen();
    reading.settings.selection =
        api::CheckedSelection(channels, count, opened.file().image().format);
    opened.Set(std::move(reading));
  });
}

bellevue_status bellevue_decoder_set_view(bellevue_decoder* decoder, bellevue_view* view,
                                          bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    api::Reading reading = opened.Chosen();
    api::ViewSettings& settings = reading.settings;
    const bellevue_view wanted =
        api::CheckedView(api::NotNull(view, "view"),
                         settings.aligned ? BELLEVUE_MAX_ALIGNED_SCALE : BELLEVUE_MAX_SCALE);
    settings.scale = wanted.scale;
    reading.view = api::CheckedRegion(wanted, settings.across.Blocks(wanted.scale),
                                      settings.down.Blocks(wanted.scale));
    api::Export(reading.view, view, "view");
    opened.Set(std::move(reading));
  });
}

bellevue_status bellevue_decoder_weigh_by_alpha(bellevue_decoder* decoder, int weigh,
                                                bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    api::Reading reading = opened.Chosen();
    reading.settings.weigh_by_alpha = weigh != 0;
    opened.Set(std::move(reading));
  });
}

bellevue_status bellevue_decoder_align(bellevue_decoder* decoder, int align,
                                       bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    const api::ViewSettings chosen = opened.Chosen().settings;
    api::Reading reading = opened.WholeImage(align != 0);
    reading.settings.selection = chosen.selection;
    reading.settings.weigh_by_alpha = chosen.weigh_by_alpha;
    opened.Set(std::move(reading));
  });
}

bellevue_status bellevue_decoder_read_rows(bellevue_decoder* decoder, uint32_t first_row,
                                           uint32_t row_count, void* pixels, ptrdiff_t stride,
                                           bellevue_error* error) {
  return api::WithDecoder(decoder, error, [&](api::Decoder& opened) {
    opened.ReadRows(first_row, row_count, pixels, stride);
  });
}

uint32_t bellevue_decoder_batch_rows(const bellevue_decoder* decoder) {
  return decoder != nullptr ? decoder->decoder.batch_rows() : 0;
}

bellevue_status bellevue_decoder_verify(bellevue_decoder* decoder, bellevue_error* error) {
  return api::WithDecoder(decoder, error, [](api::Decoder& opened) { opened.Verify(); });
}

void bellevue_decoder_destroy(bellevue_decoder* decoder) { delete decoder; }

bellevue_status bellevue_decode(const void* file, size_t file_size, const bellevue_context* context,
                                void* pixels, size_t pixels_size, ptrdiff_t stride,
                                bellevue_error* error) {
  return api::WithContext(context, error, [&](const bellevue_context& checked) {
    api::Decoder decoder(container::Source(api::CheckedBytes(file, file_size, "file")), checked);
    if (stride < 0) {
      core::FailArgument("the stride must not be negative here");
    }
    const core::ImageSpec& image = decoder.file().image();
    api::PublicImage(image);  // Other images have no place here.
    const size_t row_bytes = image.row_bytes();
    const auto step = static_cast<size_t>(api::CheckedStride(stride, row_bytes));
    if (pixels_size < row_bytes || (pixels_size - row_bytes) / step < image.height - 1) {
      core::FailArgument("a buffer of " + std::to_string(pixels_size) + " bytes is too small for " +
                         std::to_string(image.height) + " rows of " + std::to_string(step) +
                         " bytes");
    }
    decoder.ReadRows(0, image.height, pixels, stride);
  });
}

void bellevue_free(void* file) { std::free(file); }
