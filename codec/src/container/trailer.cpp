#include "container/trailer.h"

#include <algorithm>
#include <array>

#include "common/checksum.h"
#include "common/failure.h"
#include "container/blocks.h"

namespace bellevue::core::container {
namespace {

constexpr int kFieldSize = 4;
constexpr std::array<uint8_t, 2> kEndMarker = {0xBE, 'V'};
constexpr size_t kTrailerSize = kFieldSize + kFieldSize + kEndMarker.size();

// The last bytes of the footer of TGA 2.0, "TRUEVISION-XFILE.".
constexpr std::array<uint8_t, 8> kTgaFooterEnd = {'-', 'X', 'F', 'I', 'L', 'E', '.', 0};

// LibRaw claims files by their size alone, but none of its sizes leaves this remainder.
bool IsSafeFileSize(uint64_t size) { return size % 4 == 3; }

bool EndsWith(ByteSpan bytes, ByteSpan end) {
  return std::equal(end.rbegin(), end.rend(), bytes.rbegin());
}

}  // namespace

void AppendTrailer(uint64_t offset, Bytes& directory) {
  while (!IsSafeFileSize(offset + directory.size() + kTrailerSize)) {
    directory.push_back(kPaddingByte);
  }
  AppendInteger(directory, directory.size(), kFieldSize);
  AppendInteger(directory, Checksum(directory), kFieldSize);
  Append(directory, kEndMarker);
}

DirectoryPlace ReadTrailer(Source& file, const Header& header) {
  if (file.size() < header.size + kTrailerSize) {
    FailTruncated("it ends after its header");
  }
  const uint64_t trailer_offset = file.size() - kTrailerSize;
  Bytes storage;
  const ByteSpan trailer = file.Read(trailer_offset, kTrailerSize, storage);
  if (IsViewable(header.settings) && EndsWith(trailer, kTgaFooterEnd)) {
    throw Failure(BELLEVUE_ERROR_NOT_BELLEVUE,
                  "not a Bellevue file: another program has saved it as an ordinary TGA");
  }
  if (!EndsWith(trailer, kEndMarker)) {
    throw Failure(BELLEVUE_ERROR_TRUNCATED,
                  "the file is truncated, or damaged at its end: the end marker is missing");
  }
  ByteReader reader(trailer, "the trailer");
  const auto size = static_cast<uint32_t>(reader.Integer(kFieldSize));
  const auto checksum = static_cast<uint32_t>(reader.Integer(kFieldSize));
  if (size > trailer_offset - header.size) {
    FailDamaged("the directory is larger than the file");
  }
  return {trailer_offset - size, size, checksum};
}

Directory ReadDirectory(Source& file, const DirectoryPlace& place, Bytes& storage) {
  const ByteSpan covered = file.Read(place.offset, size_t{place.size} + kFieldSize, storage);
  return {covered.first(place.size), ChecksumMatches(covered, place.checksum)};
}

}  // namespace bellevue::core::container
