#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>
#include <string>

#include "formats/tga.h"
#include "formats/tga_layout.h"
#include "formats/tga_metadata.h"
#include "formats/tga_record/record.h"
#include "formats/tga_rows.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// More than the other metadata of a TGA can take in a Bellevue file.
constexpr uint64_t kOtherMetadataBytes = 4096;

TgaLayout ReadLayout(InputFile& file, const bellevue_limits& limits) {
  TgaLayout layout(file.View(0, kTgaHeaderBytes));
  CheckSize(layout.width, layout.height, limits);
  return layout;
}

class TgaReader final : public ImageReader {
 public:
  TgaReader(InputFile& file, const ReadOptions& options, Notes& notes)
      : layout_(ReadLayout(file, options.context.limits)), rows_(file, layout_) {
    layout_.ReadPalette(
        file.View(layout_.palette_offset, layout_.pixels_offset - layout_.palette_offset));
    Notes metadata_notes;
    TgaMetadata extra = ReadTgaMetadata(file, rows_.end(), metadata_notes);
    Notes alpha_notes;
    const bool alpha = UsesAlpha(options.alpha, extra, alpha_notes);
    notes.Append(alpha_notes);
    Image image(layout_.width, layout_.height, layout_.color_channels() + (alpha ? 1 : 0));
    image.premultiplied = alpha && extra.alpha == TgaAlpha::kPremultiplied ? 1 : 0;

    std::optional<std::vector<uint8_t>> record;
    Notes ignored;
    if (options.original != OriginalPolicy::kDrop &&
        (options.alpha != AlphaPolicy::kIgnore || !UsesAlpha(AlphaPolicy::kAuto, extra, ignored))) {
      record = MakeRecord({file, layout_, rows_, alpha, !metadata_notes.empty()}, options, notes);
    }
    if (options.only_copy && !record && options.alpha == AlphaPolicy::kAuto && !alpha &&
        layout_.has_attribute() && (!alpha_notes.empty() || AttributeVaries())) {
      throw Failure(
          "left as it is, because it has bits that may be alpha, which would be gone for good; "
          "decide with --alpha keep or --alpha ignore");
    }
    if (record) {
      if (layout_.run_length) {
        extra.metadata.attachments.push_back(TgaSizeAttachment(*record, file.Size()));
      }
      extra.metadata.attachments.push_back({kTgaRecordName, std::move(*record)});
    } else if (!options.strip_metadata) {
      notes.Append(metadata_notes);
    }
    Describe(image, std::move(extra.metadata));
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const auto channels = static_cast<uint32_t>(frame().channels.size());
    for (; count > 0; --count, ++next_row_, pixels += frame().row_bytes()) {
      UnpackRow(layout_.FlipRow(next_row_), channels, pixels);
      if (layout_.right_first) {
        for (size_t left = 0, right = layout_.width - 1; left < right; ++left, --right) {
          std::swap_ranges(pixels + left * channels, pixels + (left + 1) * channels,
                           pixels + right * channels);
        }
      }
    }
  }

 private:
  static std::optional<std::vector<uint8_t>> MakeRecord(const TgaRecordSource& source,
                                                        const ReadOptions& options, Notes& notes) {
    const uint64_t limit = options.context.limits.max_metadata_bytes;
    auto record = MakeTgaRecord(source, limit - std::min(limit, kOtherMetadataBytes));
    if (!record) {
      const std::string reason = "the record that would give its very bytes back does not fit in " +
                                 FormatBytes(limit) + " of metadata (--max-metadata)";
      if (options.original == OriginalPolicy::kRequire) {
        throw Failure("left as it is, because " + reason + "; --strip keeps the pixels alone");
      }
      notes.Add(reason + ", so it is left out");
    }
    return record;
  }

  // Many programs store alpha without declaring it, so the pixels have a say.
  bool UsesAlpha(AlphaPolicy policy, const TgaMetadata& extra, Notes& notes) {
    if (!layout_.has_attribute() || policy != AlphaPolicy::kAuto) {
      return layout_.has_attribute() && policy == AlphaPolicy::kKeep;
    }
    if (extra.alpha != TgaAlpha::kUndeclared) {
      return true;
    }
    // Programs disagree on what the spare bit of 16-bit colour means, or leave noise in it.
    if (layout_.color_bits == 16 && layout_.kind != kTgaGrey) {
      if (!layout_.declares_alpha || !HasAlphaOtherThan(255)) {
        return false;
      }
      if (HasAlphaOtherThan(0)) {
        notes.Add(
            "the attribute bit of its 16-bit colours varies but is not declared to be alpha, so "
            "the image is taken as opaque (--alpha keep makes it alpha)");
        return false;
      }
    } else if ((layout_.declares_alpha && !extra.has_extension) || HasAlphaOtherThan(0)) {
      return true;
    }
    notes.Add(
        "its alpha is 0 everywhere and not declared, so the image is taken as opaque (--alpha "
        "keep keeps it)");
    return false;
  }

  bool AttributeVaries() { return HasAlphaOtherThan(0) && HasAlphaOtherThan(255); }

  bool HasAlphaOtherThan(uint8_t value) {
    const uint32_t channels = layout_.color_channels() + 1;
    std::vector<uint8_t> row(size_t{layout_.width} * channels);
    for (uint32_t y = 0; y < layout_.height; ++y) {
      UnpackRow(y, channels, row.data());
      for (size_t at = channels - 1; at < row.size(); at += channels) {
        if (row[at] != value) {
          return true;
        }
      }
    }
    return false;
  }

  void UnpackRow(uint32_t index, uint32_t channels, uint8_t* out) {
    const uint8_t* in = rows_.Get(index);
    const uint32_t width = layout_.width;
    const uint32_t size = layout_.pixel_bytes;
    if (layout_.kind != kTgaIndexed && size == channels) {
      if (layout_.kind == kTgaGrey) {
        std::memcpy(out, in, size_t{width} * channels);
      } else {
        SwapRedAndBlue(in, out, width, channels);
      }
      return;
    }
    for (uint32_t x = 0; x < width; ++x, in += size, out += channels) {
      if (layout_.kind == kTgaGrey) {
        *out = *in;
        continue;
      }
      const Rgba color =
          layout_.kind == kTgaIndexed
              ? layout_.palette[layout_.PaletteEntry(size == 1 ? *in : LoadLittle16(in))]
              : UnpackTgaColor(in, layout_.color_bits);
      std::memcpy(out, color.data(), 3);
      out[channels - 1] = color[channels - 1];
    }
  }

  TgaLayout layout_;
  TgaRows rows_;
  uint32_t next_row_ = 0;
};

}  // namespace

bool LooksLikeTga(Bytes head) {
  if (head.size() <= kTgaImageType || head[kTgaHasPalette] > 1) {
    return false;
  }
  const uint32_t kind = head[kTgaImageType] & ~kTgaRunLength;
  return kind == kTgaIndexed || kind == kTgaTrueColor || kind == kTgaGrey;
}

void SwapRedAndBlue(const uint8_t* in, uint8_t* out, size_t count, uint32_t channels) {
  if (channels == 4) {
    for (size_t at = 0; at < 4 * count; at += 4) {
      const uint32_t pixel = LoadLittle32(in + at);
      StoreLittle32(out + at, (pixel & 0xFF00FF00) | (std::rotl(pixel, 16) & 0x00FF00FF));
    }
    return;
  }
  // Two pixels at a time in a 64-bit word, which is loaded before the store that overlaps it.
  constexpr uint64_t kFirstSamples = 0xFF0000FF;
  size_t at = 0;
  if (std::endian::native == std::endian::little && count >= 3) {
    uint64_t next = 0;
    std::memcpy(&next, in, sizeof(next));
    for (; at + 6 + sizeof(next) <= 3 * count; at += 6) {
      const uint64_t change = (next ^ (next >> 16)) & kFirstSamples;
      const uint64_t swapped = next ^ change ^ (change << 16);
      std::memcpy(&next, in + at + 6, sizeof(next));
      std::memcpy(out + at, &swapped, sizeof(swapped));
    }
  }
  for (; at < 3 * count; at += 3) {
    const uint8_t first = in[at];
    out[at] = in[at + 2];
    out[at + 1] = in[at + 1];
    out[at + 2] = first;
  }
}

std::unique_ptr<ImageReader> OpenTga(InputFile& file, const ReadOptions& options, Notes& notes) {
  return std::make_unique<TgaReader>(file, options, notes);
}

}  // namespace bellevue::tools
