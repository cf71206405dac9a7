#include "api/opened_file.h"

#include <bellevue/colour.hpp>

#include <algorithm>
#include <string_view>
#include <utility>

#include "api/arguments.h"
#include "api/frames.h"
#include "api/metadata.h"
#include "api/profiles.h"
#include "container/channel_list.h"
#include "container/trailer.h"

namespace bellevue::core::api {
namespace {

container::Header HeaderOf(container::Source& file) {
  Bytes storage;
  return container::ReadHeader(
      file.Read(0, std::min<uint64_t>(file.size(), BELLEVUE_PROBE_SIZE), storage));
}

}  // namespace

OpenedFile::OpenedFile(container::Source source, const bellevue_context& context, ThreadPool& pool)
    : context_(context), source_(std::move(source)), header_(HeaderOf(source_)) {
  const bool lists_channels = header_.image.channels() == 0;
  if (lists_channels && context_.frames == 0) {
    FailFrame();
  }
  CheckSize(header_.image, context_.limits);
  const container::DirectoryPlace place = container::ReadTrailer(source_, header_);
  container::CheckDirectorySize(place.size,
                                DecodingProfileOf(header_.settings).max_index_bytes(header_.image) +
                                    (lists_channels ? container::kMaxChannelListBytes : 0),
                                context_.limits.max_metadata_bytes);
  const container::Directory directory = container::ReadDirectory(source_, place, directory_);
  source_.Narrow(header_.size, place.offset - header_.size);
  if (directory.intact) {
    Open(directory.bytes, pool);
  } else if (!SalvageDirectory(directory.bytes, pool)) {
    FailDamaged("the index and metadata do not match their checksum");
  }
}

void OpenedFile::Open(ByteSpan directory, ThreadPool& pool) {
  blocks_ = {directory, context_.limits.max_metadata_bytes};
  header_.image.format = blocks_.CompleteFormat(header_.image.format);
  CheckBytes(header_.image.size_bytes(), context_);
  named_format_ = NamedFormat(header_.image.format, blocks_.metadata());
  channels_ = PublicChannels(header_.image.format);
  named_channels_ = PublicChannels(named_format_);
  Job job{header_.image, header_.settings, header_.format_version, context_.simd, &pool, {}};
  if (context_.damage != nullptr) {
    job.salvage = [this](const bellevue_damage& damage) {
      context_.damage(context_.damage_user, &damage);
    };
  }
  pixels_ = std::make_unique<ViewDecoder>(
      named_format_,
      DecodingProfileOf(header_.settings).create_decoder(job, blocks_.index(), source_));
}

// The tiles have checksums of their own, so an index that still makes sense is worth a try.
bool OpenedFile::SalvageDirectory(ByteSpan directory, ThreadPool& pool) {
  if (context_.damage == nullptr) {
    return false;
  }
  try {
    Open(directory, pool);
  } catch (const Failure&) {
    return false;
  }
  const bellevue_damage damage{};
  context_.damage(context_.damage_user, &damage);
  return true;
}

bellevue_frame OpenedFile::frame(bool named) const {
  return PublicFrame(image(), named ? named_channels_ : channels_);
}

// Release 1.1 called every colour space of OpenEXR "Linear", and kept the truth among the
// attributes.
bellevue_metadata OpenedFile::metadata() const {
  if (!color_space_) {
    color_space_ = ColorSpaceOf(CopyOfMetadata(true));
  }
  bellevue_metadata metadata = blocks_.metadata();
  metadata.color_space = color_space_->empty() ? metadata.color_space : color_space_->c_str();
  return metadata;
}

Metadata OpenedFile::CopyOfMetadata(bool with_attributes) const {
  bellevue_metadata needed = blocks_.metadata();
  needed.exif = needed.xmp = {};
  for (container::Attachment& attachment : attachments()) {
    if (with_attributes && attachment.name() == std::string_view(BELLEVUE_ATTACHMENT_ATTRIBUTES)) {
      try {
        return OwnedMetadata(&needed, attachment.bytes());
      } catch (const Failure&) {
        break;  // Whoever asks for the attachment is told.
      }
    }
  }
  return OwnedMetadata(&needed, {});
}

}  // namespace bellevue::core::api
