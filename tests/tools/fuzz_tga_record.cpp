// Any TGA that opens must come back from its record, and no record may do harm.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "formats/tga.h"
#include "formats/tga_record/parts.h"
#include "formats/tga_record/record.h"
#include "formats/tga_record/streams.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kMostOutputBytes = size_t{1} << 20;

std::vector<uint8_t> Rebuild(Bytes record, const Image& image, Bytes pixels) {
  std::vector<uint8_t> file;
  const auto read_row = [&](uint32_t row, uint8_t* out) {
    std::ranges::copy(pixels.subspan(row * image.row_bytes(), image.row_bytes()), out);
  };
  RebuildTga(record, image, read_row, [&file](Bytes bytes) {
    if (file.size() > kMostOutputBytes) {
      throw Failure("the disk is full");
    }
    file.insert(file.end(), bytes.begin(), bytes.end());
  });
  return file;
}

void TryToRebuild(Bytes record, const Image& image, Bytes pixels) {
  try {
    Rebuild(record, image, pixels);
  } catch (const Failure&) {
    return;
  }
}

std::vector<uint8_t> Deflated(Bytes bytes) {
  uint64_t room = kMostOutputBytes;
  StreamWriter stream(room);
  stream.Write(bytes);
  return stream.Finish();
}

// The last bytes of the input stand for a whole record, and for each of its streams inflated.
void Forge(Bytes bytes, Bytes record, const Image& image, Bytes pixels) {
  const Bytes junk = bytes.last(std::min<size_t>(bytes.back(), bytes.size()));
  TryToRebuild(junk, image, pixels);
  const std::vector<uint8_t> stream = Deflated(junk);
  for (const auto part : {&RecordParts::choices, &RecordParts::packets, &RecordParts::surround}) {
    for (const Bytes content : {Bytes(stream), junk}) {
      RecordParts parts = RecordParts::Parse(record);
      parts.*part = content;
      TryToRebuild(parts.Join(), image, pixels);
    }
  }
  std::vector<uint8_t> other_pixels(pixels.begin(), pixels.end());
  other_pixels.back() ^= bytes.back();
  TryToRebuild(record, image, other_pixels);
}

void Run(Bytes bytes) {
  InputFile file(bytes);
  ReadOptions options;
  options.alpha = bytes.size() % 2 == 0 ? AlphaPolicy::kAuto : AlphaPolicy::kKeep;
  options.original = OriginalPolicy::kRequire;
  options.context.limits.max_pixels = 1 << 12;
  Notes notes;
  std::unique_ptr<ImageReader> reader;
  std::vector<uint8_t> pixels;
  try {
    reader = OpenTga(file, options, notes);
    pixels = ReadAllRows(*reader);
  } catch (const Failure&) {
    return;
  }
  const Image image = reader->image().value_or(Image());
  const Bytes record = *reader->metadata().FindAttachment(kTgaRecordName);
  if (!std::ranges::equal(Rebuild(record, image, pixels), bytes)) {
    std::abort();
  }
  Forge(bytes, record, image, pixels);
}

}  // namespace
}  // namespace bellevue::tools

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bellevue::tools::Run({data, size});
  return 0;
}
