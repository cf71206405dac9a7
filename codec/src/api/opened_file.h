// A file whose header, metadata and index are read and checked.
#ifndef BELLEVUE_API_OPENED_FILE_H_
#define BELLEVUE_API_OPENED_FILE_H_

#include <bellevue/bellevue.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "api/view_decoder.h"
#include "container/blocks.h"
#include "container/header.h"
#include "container/source.h"

namespace bellevue::core::api {

class OpenedFile {
 public:
  // The context is checked. It and the pool must outlive the file.
  OpenedFile(container::Source source, const bellevue_context& context, ThreadPool& pool);
  OpenedFile(const OpenedFile&) = delete;
  OpenedFile& operator=(const OpenedFile&) = delete;

  [[nodiscard]] const ImageSpec& image() const { return header_.image; }
  [[nodiscard]] const PixelFormat& named_format() const { return named_format_; }
  [[nodiscard]] const bellevue_settings& settings() const { return header_.settings; }
  [[nodiscard]] ViewDecoder& pixels() const { return *pixels_; }
  [[nodiscard]] std::vector<container::Attachment>& attachments() const {
    return blocks_.attachments();
  }

  // These point into the file.
  [[nodiscard]] bellevue_frame frame(bool named) const;
  [[nodiscard]] bellevue_metadata metadata() const;

  [[nodiscard]] Metadata CopyOfMetadata(bool with_attributes) const;

 private:
  void Open(ByteSpan directory, ThreadPool& pool);
  bool SalvageDirectory(ByteSpan directory, ThreadPool& pool);

  const bellevue_context& context_;
  container::Source source_;
  container::Header header_;
  Bytes directory_;
  mutable container::Blocks blocks_;  // Attachments are unpacked when first asked for.
  mutable std::optional<std::string> color_space_;
  PixelFormat named_format_;
  std::vector<bellevue_channel> channels_;
  std::vector<bellevue_channel> named_channels_;
  std::unique_ptr<ViewDecoder> pixels_;
};

}  // namespace bellevue::core::api

#endif  // BELLEVUE_API_OPENED_FILE_H_
