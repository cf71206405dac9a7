#include "api/decoder.h"

#include <bellevue/windows.hpp>

#include <string>
#include <utility>

#include "api/arguments.h"

namespace bellevue::core::api {
namespace {

// Fewer are not worth a thread.
constexpr size_t kPixelsPerTask = size_t{1} << 16;

pixels::Axis AxisOf(int64_t begin, int64_t size, int64_t shown_begin, int64_t shown_size) {
  return {begin, begin + size, std::min(begin, shown_begin),
          std::max(begin + size, shown_begin + shown_size)};
}

}  // namespace

Decoder::Decoder(container::Source source, const bellevue_context& context)
    : context_(context),
      pool_(context_),
      file_(std::move(source), context_, pool_),
      reading_(WholeImage()) {}

uint32_t Decoder::effects() const {
  const uint32_t converted = reading_.converter ? reading_.converter->effects() : 0;
  return reading_.effects | converted;
}

Reading Decoder::WholeImage(bool aligned) const {
  const ImageSpec& image = file_.image();
  const auto [data, display] =
      WindowsOf(image.width, image.height, aligned ? file_.CopyOfMetadata(false) : Metadata());
  return {
      {Selection::All(image.format), 1, false, AxisOf(data.x, data.width, display.x, display.width),
       AxisOf(data.y, data.height, display.y, display.height), aligned},
      {sizeof(bellevue_view), 1, 0, 0, image.width, image.height, 0}};
}

void Decoder::Set(Reading reading) {
  kept_ = {};
  rows_read_ = 0;
  reading_.view.height = 0;
  file_.pixels().Set(reading.settings);
  reading_ = std::move(reading);
}

void Decoder::ReadRows(uint32_t first_row, uint32_t row_count, void* pixels, ptrdiff_t stride) {
  const bellevue_view& view = reading_.view;
  if (first_row > view.height || row_count > view.height - first_row) {
    FailArgument(std::to_string(row_count) + " rows from row " + std::to_string(first_row) +
                 " reach outside the view, which has " + std::to_string(view.height));
  }
  if (row_count == 0) {
    return;
  }
  Rows rows{static_cast<uint8_t*>(NotNull(pixels, "pixels")), CheckedStride(stride, row_bytes())};
  if (reading_.bottom_up) {
    rows = {rows.row(row_count - 1), -rows.stride};
    first_row = view.height - first_row - row_count;
  }
  const ThreadPool::Scope threads(pool_);
  const RowRange wanted{view.y + first_row, view.y + first_row + row_count};
  // The kept rows go first: in a read that moves upwards, another batch is about to replace them.
  const RowRange served = wanted.Within(kept_);
  if (served.count() != 0) {
    CopyKept(served, rows.From(served.top - wanted.top));
  }
  for (uint32_t top = wanted.top; top < wanted.bottom;) {
    const RowRange batch = BatchAround(top);
    const RowRange part = batch.Within(wanted);
    if (served.count() == 0 || part.top != served.top) {
      Serve(batch, part, rows.From(top - wanted.top));
    }
    top = part.bottom;
  }
  if (rows_read_ >= view.height) {
    rows_read_ = 0;
    ReportProgress(context_, 1);
  }
}

void Decoder::Verify() {
  Reading chosen = reading_;
  try {
    Set(WholeImage());
    const uint32_t height = reading_.view.height;
    for (uint32_t top = 0; top < height; top += batch_rows()) {
      const uint32_t count = std::min(batch_rows(), height - top);
      if (!sound_batches_.contains(top)) {
        ReadRows(top, count, store_.Reserve(row_bytes(), count).first, 0);
      }
    }
    const ThreadPool::Scope threads(pool_);
    file_.pixels().profile().Verify();
    for (container::Attachment& attachment : file_.attachments()) {
      attachment.bytes();
    }
  } catch (...) {
    Set(std::move(chosen));
    throw;
  }
  Set(std::move(chosen));
}

size_t Decoder::row_bytes() const {
  return reading_.view.width * (reading_.converter ? reading_.converter->to_bytes()
                                                   : reading_.settings.selection.pixel_bytes);
}

// The part of the view in the batch that holds `row`.
Decoder::RowRange Decoder::BatchAround(uint32_t row) const {
  const uint32_t size = batch_rows();
  const uint32_t top = row - row % size;
  return RowRange{top, top + size}.Within(
      {reading_.view.y, reading_.view.y + reading_.view.height});
}

void Decoder::Serve(RowRange batch, RowRange part, Rows rows) {
  ReportProgress(context_, std::min(1.0, static_cast<double>(rows_read_) / reading_.view.height));
  if (part.count() == batch.count() && IsAligned(rows, file_.image().format)) {
    DecodeBatch(batch, rows);
    rows_read_ += part.count();
    return;
  }
  kept_ = {};
  kept_rows_ = store_.Reserve(row_bytes(), batch.count());
  DecodeBatch(batch, kept_rows_);
  kept_ = batch;
  CopyKept(part, rows);
}

void Decoder::CopyKept(RowRange part, Rows rows) {
  CopyRows(kept_rows_.From(part.top - kept_.top), rows, row_bytes(), part.count());
  rows_read_ += part.count();
}

void Decoder::NoteSound(const bellevue_view& area) {
  const ImageSpec& image = file_.image();
  if (area.scale == 1 && area.width == image.width &&
      area.height == std::min(batch_rows(), image.height - area.y) &&
      reading_.settings.selection == Selection::All(image.format)) {
    sound_batches_.insert(area.y);
  }
}

void Decoder::DecodeBatch(RowRange batch, Rows rows) {
  bellevue_view area = reading_.view;
  area.y = batch.top;
  area.height = batch.count();
  // Pixels that grow are decoded at the end of their own row, and need no other memory.
  const size_t decoded_bytes = reading_.settings.selection.pixel_bytes * area.width;
  const Rows decoded = decoded_bytes <= row_bytes()
                           ? rows.From(0, row_bytes() - decoded_bytes)
                           : unconverted_.Reserve(decoded_bytes, area.height);
  file_.pixels().DecodeBatch(area, decoded);
  NoteSound(area);
  const pixels::Converter* converter = reading_.converter.get();
  if (converter == nullptr || converter->changes_nothing()) {
    return;
  }
  const size_t task_rows = kPixelsPerTask / area.width + 1;
  pool_.Run(pool_.workers(), (area.height - 1) / task_rows + 1, [&](size_t task, size_t) {
    const size_t end = std::min<size_t>((task + 1) * task_rows, area.height);
    for (size_t y = task * task_rows; y < end; ++y) {
      converter->Run(decoded.row(y), rows.row(y), area.width);
    }
  });
}

}  // namespace bellevue::core::api
