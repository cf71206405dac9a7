#include "commands/in_place.h"

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <vector>

#include "formats/bellevue_file.h"
#include "io/failure.h"
#include "system/stop.h"

namespace bellevue::tools {
namespace {

bool HaveSameShape(const Frame& a, const Frame& b) {
  return a.width == b.width && a.height == b.height && a.premultiplied == b.premultiplied &&
         std::ranges::equal(a.channels, b.channels, {}, &Channel::type, &Channel::type);
}

bool HaveSamePixels(ImageReader& result, ImageReader& source) {
  const size_t row_bytes = source.frame().row_bytes();
  std::vector<uint8_t> row(row_bytes);
  bool same = true;
  ForEachBatch(result, 0, [&](const uint8_t* pixels, uint32_t count) {
    for (size_t y = 0; y < count; ++y) {
      source.ReadRows(row.data(), 1);
      same = same && std::equal(row.begin(), row.end(), pixels + y * row_bytes);
    }
  });
  return same;
}

bool IsLink(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_symlink(path, ignored);
}

void RequireFreeName(const std::string& path) {
  if (IsLink(path) || Attempt("cannot write " + path, [&] { return StatusUnlessMissing(path); })) {
    throw Failure("left as it is, because " + path + " exists already");
  }
}

// So that a power cut keeps the new name if it loses the old. Not every system opens a folder.
void TryToSyncFolder(const Path& folder) {
  try {
    File::OpenToRead(folder).Sync();
  } catch (const std::system_error&) {
    return;
  }
}

}  // namespace

void RequireReplaceable(const std::string& path, Format format, bool encoding) {
  const std::optional<FileStatus> status = StatusOf(path);
  if (!status || status->kind != FileStatus::kRegular) {
    throw Failure("--in-place replaces regular files only");
  }
  if (format != Format::kTga && format != Format::kBellevue) {
    throw Failure(
        "it is a " + FormatName(format) +
        " file, and --in-place replaces only TGAs, and PNG and OpenEXR files that --include names");
  }
  if (!encoding && ExtensionOf(path) == "btga") {
    throw Failure("an ordinary TGA cannot take its name; decode it to another file");
  }
}

void RequireRenamable(const std::string& path, const std::string& other, Format format) {
  const std::optional<FileStatus> status = StatusOf(path);
  if (!status || status->kind != FileStatus::kRegular || IsLink(path)) {
    throw Failure("--in-place renames regular files only, and no links");
  }
  if (format != FormatOfExtension(ExtensionOf(path))) {
    throw Failure("left as it is, because it is a " + FormatName(format) +
                  " file, whatever its name says");
  }
  RequireFreeName(other);
}

void RequireNothingLost(const Notes& notes) {
  if (!notes.empty()) {
    throw Failure("left as it is, because it would not stay whole: " +
                  notes.entries().front().text);
  }
}

void RequireUntouchedAndUnlinked(const std::string& path, const FileStatus& opened) {
  const std::optional<FileStatus> now = StatusOf(path);
  if (now && now->links > 1) {
    throw Failure("left as it is, because it has " + std::to_string(now->links) +
                  " hard links, which replacing it would part");
  }
  if (!now || !now->IsSameFileAs(opened) || now->size != opened.size ||
      now->modified != opened.modified || now->changed != opened.changed) {
    throw Failure("left as it is, because another program changed it meanwhile");
  }
}

void RequireSameBytes(InputFile& coded, InputFile& tga, bool coded_stays, const Context& context) {
  BellevueReader reader(coded, context);
  if (!tga.HasContent([&reader](const ByteSink& sink) { reader.RebuildOriginal(sink); })) {
    throw Failure("left as it is, because the result did not give the same bytes back");
  }
  if (coded_stays) {
    reader.Verify();
  }
}

void RequireSameImage(InputFile& result, ImageReader& source, const Context& context) {
  ReadOptions options;
  options.context = context;
  options.alpha = AlphaPolicy::kKeep;
  Notes ignored;
  const Format format = IdentifyFormat(result, "-");
  const auto decoded = OpenImage(result, format, options, ignored);
  auto* const coded = dynamic_cast<BellevueReader*>(decoded.get());
  const bool exact = coded == nullptr || coded->settings().lossless();
  if (!HaveSameShape(decoded->stored_frame(), source.stored_frame()) ||
      (exact && !HaveSamePixels(*decoded, source))) {
    throw Failure("left as it is, because the result did not decode to the same image");
  }
  if (coded != nullptr) {
    coded->Verify();
  }
}

void CommitUnderOtherName(OutputFile& successor, const std::string& other, const std::string& path,
                          const FileStatus& opened) {
  const Uninterrupted to_the_end;
  RequireFreeName(other);
  successor.Commit();
  TryToSyncFolder(FolderOf(other));
  try {
    RequireUntouchedAndUnlinked(path, opened);
    TryToRemove(path);
    if (const std::optional<FileStatus> left = StatusOf(path); left && left->IsSameFileAs(opened)) {
      throw Failure("left as it is, because it cannot be removed");
    }
  } catch (const Failure&) {
    if (StatusOf(path)) {
      TryToRemove(other);
    }
    throw;
  }
}

}  // namespace bellevue::tools
