#include "formats/png_palette.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <utility>

#include "io/endian.h"
#include "io/failure.h"

namespace bellevue::tools {
namespace {

constexpr size_t kMostEntries = 256;
constexpr size_t kPaletteHeadBytes = 4;

// The entries that pixels use, by their colour as a big-endian number.
using UsedEntries = std::map<uint32_t, std::vector<uint8_t>>;

// Nothing if a pixel lies outside the palette.
std::optional<UsedEntries> FindUsedEntries(const PngPalette& palette, const IndexRows& rows) {
  std::array<bool, kMostEntries> used{};
  const auto end = used.begin() + static_cast<ptrdiff_t>(palette.entries.size());
  const bool full = palette.entries.size() == size_t{1} << palette.depth;
  rows([&](Bytes row) {
    for (const uint8_t index : row) {
      used[index] = true;
    }
    return !full || std::find(used.begin(), end, false) != end;
  });
  if (std::find(end, used.end(), true) != used.end()) {
    return std::nullopt;
  }
  UsedEntries entries;
  for (size_t index = 0; index < palette.entries.size(); ++index) {
    if (used[index]) {
      entries[LoadBig32(palette.entries[index].data())].push_back(static_cast<uint8_t>(index));
    }
  }
  return entries;
}

std::vector<uint8_t> PackEntries(const PngPalette& palette, const UsedEntries& used) {
  const size_t count = palette.entries.size();
  std::vector<uint8_t> packed = {static_cast<uint8_t>(palette.depth),
                                 static_cast<uint8_t>(count - 1),
                                 static_cast<uint8_t>(std::max<size_t>(palette.alpha_count, 1) - 1),
                                 static_cast<uint8_t>(used.size() - 1)};
  packed.resize(kPaletteHeadBytes + (count + 7) / 8);
  size_t previous = 0;
  for (size_t index = 0; index < count; ++index) {
    const Rgba& entry = palette.entries[index];
    const auto color = used.find(LoadBig32(entry.data()));
    if (color == used.end() || std::ranges::count(color->second, index) == 0) {
      packed.insert(packed.end(), entry.begin(),
                    entry.end() - (index < palette.alpha_count ? 0 : 1));
      continue;
    }
    packed[kPaletteHeadBytes + index / 8] |= 1 << index % 8;
    // As a step, so that a sorted palette costs next to nothing.
    const auto rank = static_cast<size_t>(std::distance(used.begin(), color));
    packed.push_back(
        static_cast<uint8_t>((rank + used.size() - std::exchange(previous, rank)) % used.size()));
  }
  return packed;
}

// For each pixel whose colour has several entries in use, which of them it has.
std::vector<uint8_t> PackChoices(const UsedEntries& used, const IndexRows& rows, uint64_t room) {
  std::array<std::optional<uint8_t>, kMostEntries> places{};
  bool any = false;
  for (const auto& [color, indices] : used) {
    for (size_t place = 0; indices.size() > 1 && place < indices.size(); ++place) {
      places[indices[place]] = static_cast<uint8_t>(place);
      any = true;
    }
  }
  StreamWriter stream(room);
  if (any) {
    std::vector<uint8_t> choices;
    rows([&](Bytes row) {
      choices.clear();
      for (const uint8_t index : row) {
        if (const std::optional<uint8_t> place = places[index]) {
          choices.push_back(*place);
        }
      }
      stream.Write(choices);
      return true;
    });
  }
  return stream.Finish();
}

void RequireFit(bool condition) {
  if (!condition) {
    throw Failure("the palette does not fit");
  }
}

}  // namespace

void AttachPalette(const PngPalette& palette, const IndexRows& rows, uint64_t max_bytes,
                   Metadata& metadata, Notes& notes) {
  const std::optional<UsedEntries> used = FindUsedEntries(palette, rows);
  if (!used) {
    notes.Add("its palette is left out, since some pixels lie outside it");
    return;
  }
  try {
    std::vector<uint8_t> packed = PackEntries(palette, *used);
    if (packed.size() > max_bytes) {
      throw RecordTooLarge();
    }
    const std::vector<uint8_t> choices = PackChoices(*used, rows, max_bytes - packed.size());
    packed.insert(packed.end(), choices.begin(), choices.end());
    metadata.attachments.push_back({kPngPaletteName, std::move(packed)});
  } catch (const RecordTooLarge&) {
    notes.Add(
        "its palette is left out, since it is past the limit on metadata (--max-metadata raises "
        "it)");
  }
}

std::unique_ptr<PaletteIndexer> PaletteIndexer::Restore(ImageReader& source, Notes& notes) {
  auto indexer = std::make_unique<PaletteIndexer>();
  const std::optional<Image> image = source.image();
  if (image && image->bits == 8 && HasColor(*image)) {
    indexer->channels_ = image->channels;
    indexer->CountColors(source);
  }
  try {
    indexer->Parse(*source.metadata().FindAttachment(kPngPaletteName));
  } catch (const Failure&) {
    notes.Add("its palette is left out, since it no longer fits the image");
    return nullptr;
  }
  return indexer;
}

uint32_t PaletteIndexer::ColorAt(const uint8_t* pixels, size_t index) const {
  const uint8_t* at = pixels + index * channels_;
  return LoadBig16(at) << 16 | uint32_t{at[2]} << 8 | (channels_ == 4 ? at[3] : UINT8_MAX);
}

void PaletteIndexer::CountColors(ImageReader& source) {
  ForEachBatch(source, 0, [&](const uint8_t* pixels, uint32_t rows) {
    const size_t count = size_t{rows} * source.frame().width;
    for (size_t i = 0; i < count && colors_.size() <= kMostEntries; ++i) {
      ++colors_[ColorAt(pixels, i)].pixels;
    }
  });
}

void PaletteIndexer::Parse(Bytes attachment) {
  const auto take = [&attachment](size_t size) {
    RequireFit(size <= attachment.size());
    return std::exchange(attachment, attachment.subspan(size)).first(size);
  };
  const Bytes head = take(kPaletteHeadBytes);
  palette_ = {head[0], std::vector<Rgba>(head[1] + 1, {0, 0, 0, UINT8_MAX}),
              channels_ == 4 ? head[2] + size_t{1} : 0};
  const size_t count = palette_.entries.size();
  RequireFit(std::has_single_bit(head[0]) && head[0] <= 8 && count <= size_t{1} << head[0] &&
             palette_.alpha_count <= count && colors_.size() == head[3] + size_t{1});
  std::vector<uint32_t> sorted;
  for (const auto& [color, uses] : colors_) {
    sorted.push_back(color);
  }
  std::ranges::sort(sorted);
  const Bytes used = take((count + 7) / 8);
  for (size_t index = 0, rank = 0; index < count; ++index) {
    Rgba& entry = palette_.entries[index];
    if ((used[index / 8] >> index % 8 & 1) == 0) {
      std::ranges::copy(take(index < palette_.alpha_count ? 4 : 3), entry.begin());
      continue;
    }
    rank = (rank + take(1)[0]) % sorted.size();
    StoreBig32(entry.data(), sorted[rank]);
    RequireFit(index < palette_.alpha_count || entry[3] == UINT8_MAX);
    colors_[sorted[rank]].indices.push_back(static_cast<uint8_t>(index));
  }
  // The choices are tried now, while the file can still be written without a palette.
  StreamReader trial(attachment);
  for (const auto& [color, uses] : colors_) {
    RequireFit(!uses.indices.empty());
    for (uint64_t left = uses.indices.size() > 1 ? uses.pixels : 0; left > 0;) {
      RequireFit(!trial.AtEnd());
      left -= trial.ReadSome(left).size();
    }
  }
  RequireFit(trial.AtEnd());
  deflated_choices_.assign(attachment.begin(), attachment.end());
  choices_ = StreamReader(deflated_choices_);
}

void PaletteIndexer::ToIndices(uint8_t* pixels, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const auto color = colors_.find(ColorAt(pixels, i));
    if (color == colors_.end() || (color->second.indices.size() > 1 && choices_.AtEnd())) {
      throw Failure("another program changed it while it was read");
    }
    const std::vector<uint8_t>& indices = color->second.indices;
    pixels[i] = indices[indices.size() > 1 ? choices_.ReadSome(1)[0] % indices.size() : 0];
  }
}

}  // namespace bellevue::tools
