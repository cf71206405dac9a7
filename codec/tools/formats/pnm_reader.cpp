#include <bellevue/colour.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <string>
#include <string_view>

#include "formats/pnm.h"
#include "io/endian.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

// Text editors put this before a plain file.
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr int kEnd = -1;
constexpr int kPamKind = 7;
constexpr size_t kMaxWordBytes = 64;
constexpr size_t kTextPieceBytes = 256;

bool IsLineEnd(int letter) { return letter == '\n' || letter == '\r'; }
bool IsSpace(int letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

size_t SignatureOffset(Bytes head) {
  return AsText(head).starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
}

// Reads the words of a header or of a plain raster.
class Scanner {
 public:
  explicit Scanner(InputFile& file) : file_(file) {}

  [[nodiscard]] uint64_t offset() const { return offset_; }
  void Seek(uint64_t offset) { offset_ = offset; }
  int Peek() {
    if (offset_ - piece_offset_ >= piece_.size()) {
      piece_ = AsText(file_.View(offset_, kTextPieceBytes));
      piece_offset_ = offset_;
    }
    return piece_.empty() ? kEnd : static_cast<uint8_t>(piece_[offset_ - piece_offset_]);
  }
  int Take() {
    const int letter = Peek();
    offset_ += letter == kEnd ? 0 : 1;
    return letter;
  }

  // Stops at the line end.
  void SkipBlanksAndComment() {
    while (IsSpace(Peek()) && !IsLineEnd(Peek())) {
      Take();
    }
    if (Peek() == '#') {
      while (Peek() != kEnd && !IsLineEnd(Peek())) {
        Take();
      }
    }
  }
  void SkipToWord() {
    for (SkipBlanksAndComment(); IsLineEnd(Peek()); SkipBlanksAndComment()) {
      Take();
    }
  }

  std::string Word(const char* what, size_t max_bytes = kMaxWordBytes) {
    SkipToWord();
    std::string word;
    while (word.size() < max_bytes && Peek() != kEnd && Peek() != '#' && !IsSpace(Peek())) {
      word += static_cast<char>(Take());
    }
    if (word.empty()) {
      throw Failure(std::string("the file is truncated: it ends before ") + what);
    }
    return word;
  }
  uint64_t Number(const char* what, size_t max_digits = kMaxWordBytes) {
    const std::string word = Word(what, max_digits);
    uint64_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size() || word.size() == kMaxWordBytes) {
      throw Failure(std::string("expected ") + what + ", a whole number, but found \"" +
                    EscapeForTerminal(word) + "\"");
    }
    return value;
  }

 private:
  InputFile& file_;
  uint64_t offset_ = 0;
  std::string piece_;
  uint64_t piece_offset_ = 0;
};

struct PnmHeader {
  uint64_t width = 0;
  uint64_t height = 0;
  uint64_t channels = 0;
  uint64_t maxval = 1;
};

void CheckTupleType(const std::string& type, uint64_t channels) {
  constexpr std::array<std::string_view, 4> kTypes = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB",
                                                      "RGB_ALPHA"};
  const bool bilevel = type == (channels == 1 ? "BLACKANDWHITE" : "BLACKANDWHITE_ALPHA");
  if (channels < 1 || channels > kTypes.size() ||
      !(type.empty() || type == kTypes.at(channels - 1) || (bilevel && channels <= 2))) {
    throw Failure("a PAM of depth " + std::to_string(channels) +
                  (type.empty() ? "" : " and tuple type " + type) +
                  " is not supported, only grey and RGB, with or without alpha");
  }
}

PnmHeader ReadPamHeader(Scanner& scanner) {
  PnmHeader header{.maxval = 0};
  std::string tuple_type;
  for (std::string key; (key = scanner.Word("ENDHDR")) != "ENDHDR";) {
    if (key == "WIDTH") {
      header.width = scanner.Number("the width");
    } else if (key == "HEIGHT") {
      header.height = scanner.Number("the height");
    } else if (key == "DEPTH") {
      header.channels = scanner.Number("the depth");
    } else if (key == "MAXVAL") {
      header.maxval = scanner.Number("the maxval");
    } else if (key == "TUPLTYPE") {
      scanner.SkipBlanksAndComment();
      tuple_type = IsLineEnd(scanner.Peek()) ? "" : EscapeForTerminal(scanner.Word("ENDHDR"));
    } else {
      throw Failure("the PAM header has the unknown word \"" + EscapeForTerminal(key) + "\"");
    }
  }
  CheckTupleType(tuple_type, header.channels);
  return header;
}

class PnmReader final : public ImageReader {
 public:
  PnmReader(InputFile& file, const ReadOptions& options, Notes& notes)
      : file_(file), scanner_(file), notes_(notes) {
    const Bytes head = file.View(0, 8);
    const int kind = PnmKind(head);
    if (kind == 0) {
      throw Failure("it is not a PBM, PGM, PPM or PAM file");
    }
    scanner_.Seek(SignatureOffset(head) + 2);
    plain_ = kind <= 3;
    bitmap_ = kind == 1 || kind == 4;
    PnmHeader header;
    if (kind == kPamKind) {
      header = ReadPamHeader(scanner_);
    } else {
      header.width = scanner_.Number("the width");
      header.height = scanner_.Number("the height");
      header.channels = kind % 3 == 0 ? 3 : 1;
      header.maxval = bitmap_ ? 1 : scanner_.Number("the maxval");
    }
    CheckSize(header.width, header.height, options.context.limits);
    if (header.maxval < 1 || header.maxval > 65535) {
      throw Failure("the maxval is " + std::to_string(header.maxval) + ", but must be 1 to 65535");
    }
    maxval_ = static_cast<uint32_t>(header.maxval);
    Metadata metadata;
    AssumeColorSpace(metadata, "Rec709");  // As Netpbm's specification and OpenImageIO do.
    image_ = Image(static_cast<uint32_t>(header.width), static_cast<uint32_t>(header.height),
                   static_cast<uint32_t>(header.channels), maxval_ < 256 ? 8 : 16);
    Describe(image_, std::move(metadata));
    FindRaster();
  }

  void ReadRows(uint8_t* pixels, uint32_t count) override {
    const size_t samples = size_t{image_.width} * image_.channels * count;
    if (plain_) {
      for (size_t i = 0; i < samples; ++i) {
        const uint64_t value = scanner_.Number("the next sample", bitmap_ ? 1 : kMaxWordBytes);
        StoreSample(pixels, i, image_.bits, Scale(value));
      }
    } else if (bitmap_) {
      ReadPackedBits(pixels, count);
    } else {
      ReadBinary(pixels, samples);
    }
    next_row_ += count;
    if (next_row_ == image_.height) {
      NoteWhatFollows();
    }
  }

 private:
  [[nodiscard]] size_t stored_row_bytes() const {
    return bitmap_ ? (image_.width + 7) / 8 : image_.row_bytes();
  }

  void FindRaster() {
    // A plain sample takes at least one byte.
    const uint64_t needed = uint64_t{image_.height} *
                            (plain_ ? size_t{image_.width} * image_.channels : stored_row_bytes());
    if (!plain_) {
      // By the book, one white-space character ends the header. Where that leaves bytes over, the
      // rest of the line (a comment, or the LF of a CRLF) is header too.
      const uint64_t strict = scanner_.offset() + 1;
      const bool comment = scanner_.Peek() == '#';
      scanner_.SkipBlanksAndComment();
      const int line_end = scanner_.Take();
      if (line_end == '\r' && scanner_.Peek() == '\n' &&
          scanner_.offset() + needed < file_.Size()) {
        scanner_.Take();
      }
      if (!comment && (!IsLineEnd(line_end) || scanner_.offset() + needed > file_.Size())) {
        scanner_.Seek(strict);
      }
    }
    if (scanner_.offset() + needed > file_.Size()) {
      throw Failure("the file is truncated: it ends before its last pixel");
    }
  }

  [[nodiscard]] uint32_t Scale(uint64_t value) const {
    if (value > maxval_) {
      throw Failure("a sample is " + std::to_string(value) + ", above the maxval of " +
                    std::to_string(maxval_));
    }
    // In a bitmap, 1 is black.
    return (static_cast<uint32_t>(bitmap_ ? 1 - value : value) * FullScale(image_) + maxval_ / 2) /
           maxval_;
  }

  void ReadPackedBits(uint8_t* pixels, uint32_t count) {
    for (; count > 0; --count) {
      const Bytes row = file_.View(scanner_.offset(), stored_row_bytes());
      for (size_t x = 0; x < image_.width; ++x) {
        *pixels++ = static_cast<uint8_t>(Scale((row[x / 8] >> (7 - x % 8)) & 1));
      }
      scanner_.Seek(scanner_.offset() + row.size());
    }
  }

  void ReadBinary(uint8_t* pixels, size_t samples) {
    const uint32_t bits = image_.bits;
    const size_t size = samples * (bits / 8);
    file_.Read(scanner_.offset(), pixels, size);
    scanner_.Seek(scanner_.offset() + size);
    if (bits == 16) {
      SwapBigEndianSamples(pixels, size);
    }
    if (maxval_ != FullScale(image_)) {
      for (size_t i = 0; i < samples; ++i) {
        StoreSample(pixels, i, bits, Scale(LoadSample(pixels, i, bits)));
      }
    }
  }

  void NoteWhatFollows() {
    const uint64_t extra = file_.Size() - scanner_.offset();
    scanner_.SkipToWord();
    if (scanner_.Peek() == kEnd) {
      return;
    }
    if (PnmKind(file_.View(scanner_.offset(), 8)) != 0) {
      notes_.Warn("it holds several images, of which only the first is read");
    } else {
      notes_.Add("its header does not account for the last " + Count(extra, "byte"));
    }
  }

  InputFile& file_;
  Scanner scanner_;
  Notes& notes_;
  Image image_;
  bool plain_ = false;
  bool bitmap_ = false;
  uint32_t maxval_ = 1;
  uint32_t next_row_ = 0;
};

}  // namespace

int PnmKind(Bytes head) {
  head = head.subspan(SignatureOffset(head));
  const bool signature = head.size() >= 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '7';
  return signature && (head.size() == 2 || IsSpace(head[2]) || head[2] == '#') ? head[1] - '0' : 0;
}

std::unique_ptr<ImageReader> OpenPnm(InputFile& file, const ReadOptions& options, Notes& notes) {
  return std::make_unique<PnmReader>(file, options, notes);
}

}  // namespace bellevue::tools
