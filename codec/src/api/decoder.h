// Serves reads of any rows of a view or a picture, from batches.
#ifndef BELLEVUE_API_DECODER_H_
#define BELLEVUE_API_DECODER_H_

#include <bellevue/bellevue.h>

#include <algorithm>
#include <memory>
#include <set>

#include "api/boundary.h"
#include "api/opened_file.h"
#include "api/row_store.h"
#include "common/memory.h"
#include "pixels/converter.h"

namespace bellevue::core::api {

// What reads produce.
struct Reading {
  ViewSettings settings;
  bellevue_view view{};  // At the settings' scale.
  // Only for a picture.
  std::shared_ptr<const pixels::Converter> converter{};
  bool bottom_up = false;
  uint32_t effects = 0;
};

class Decoder {
 public:
  // The context is checked.
  Decoder(container::Source source, const bellevue_context& context);

  [[nodiscard]] const bellevue_context& context() const { return context_; }
  [[nodiscard]] const OpenedFile& file() const { return file_; }
  [[nodiscard]] uint32_t batch_rows() const { return file_.pixels().batch_rows(); }
  [[nodiscard]] uint32_t effects() const;

  // All of the image, as it is stored.
  [[nodiscard]] Reading WholeImage(bool aligned = false) const;
  // What the caller has chosen so far, but for a picture.
  [[nodiscard]] Reading Chosen() const { return reading_.converter ? WholeImage() : reading_; }
  // After a failure, reads fail until the next call.
  void Set(Reading reading);

  void ReadRows(uint32_t first_row, uint32_t row_count, void* pixels, ptrdiff_t stride);
  void Verify();

 private:
  // Rows of the reduced image, from `top` up to but not including `bottom`.
  struct RowRange {
    uint32_t top = 0;
    uint32_t bottom = 0;

    [[nodiscard]] uint32_t count() const { return bottom > top ? bottom - top : 0; }
    [[nodiscard]] RowRange Within(RowRange other) const {
      return {std::max(top, other.top), std::min(bottom, other.bottom)};
    }
  };

  [[nodiscard]] size_t row_bytes() const;
  [[nodiscard]] RowRange BatchAround(uint32_t row) const;
  void Serve(RowRange batch, RowRange part, Rows rows);
  void CopyKept(RowRange part, Rows rows);
  void NoteSound(const bellevue_view& area);
  void DecodeBatch(RowRange batch, Rows rows);

  bellevue_context context_;
  ThreadPool pool_;
  OpenedFile file_;
  Reading reading_;
  RowStore unconverted_;
  RowStore store_;
  RowRange kept_;
  Rows kept_rows_;
  uint64_t rows_read_ = 0;
  std::set<uint32_t> sound_batches_;  // By their top row: those that were decoded in full.
};

}  // namespace bellevue::core::api

struct bellevue_decoder {
  bellevue::core::api::Decoder decoder;
};

namespace bellevue::core::api {

// The body of a C function that takes a decoder.
template <class Handle, class Work>
bellevue_status WithDecoder(Handle* handle, bellevue_error* error, Work work) noexcept {
  return Guard(error, [&] {
    const Heap heap(NotNull(handle, "decoder")->decoder.context());
    const Heap::Scope scope(heap);
    work(handle->decoder);
  });
}

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_DECODER_H_
