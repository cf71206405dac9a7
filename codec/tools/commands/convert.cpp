#include "commands/convert.h"

#include <algorithm>
#include <filesystem>

#include "commands/target.h"
#include "formats/bellevue_file.h"
#include "formats/conversion.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

namespace fs = std::filesystem;

void DecodeAndDiscard(ImageReader& reader) {
  ForEachBatch(reader, 0, [](const uint8_t*, uint32_t) {});
}

bool HaveSameShape(const Image& a, const Image& b) {
  return a.width == b.width && a.height == b.height && a.channels == b.channels &&
         a.bits == b.bits && a.premultiplied == b.premultiplied;
}

bool HaveSamePixels(ImageReader& result, ImageReader& source) {
  const size_t row_bytes = source.image().row_bytes();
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

View ChooseView(const Request& request, const Image& image) {
  View view = request.view;
  if (request.fit != 0) {
    const uint64_t side = std::max(image.width, image.height);
    for (view.scale = 1;
         view.scale < BELLEVUE_MAX_SCALE && side > uint64_t{request.fit} * view.scale;) {
      view.scale *= 2;
    }
  }
  return view;
}

// Everything that is done to one input that has an output.
class Conversion {
 public:
  Conversion(const Request& request, const Job& job, InputFile& file, Format format, Notes& notes)
      : request_(request),
        job_(job),
        encoding_(request.command == Command::kEncode),
        file_(file),
        format_(format),
        notes_(notes) {}

  Outcome Run() {
    if (request_.in_place) {
      RequireReplaceable();
    } else if (IsSameFile(job_.input, job_.output)) {
      throw Failure("the output is the same file as the input; name another, or use --in-place");
    }
    const bool done_before = request_.in_place ? encoding_ && format_ == Format::kBellevue
                                               : request_.resume && OutputIsCurrent();
    if (done_before) {
      return {Outcome::kDoneBefore};
    }
    // Renaming would get round the protection. In place, the picture stays and so does the mode.
    if (!request_.in_place && job_.output != "-" && access(job_.output.c_str(), W_OK) != 0 &&
        errno == EACCES) {
      throw Failure("cannot write " + job_.output + ": " + SystemReason());
    }
    std::unique_ptr<ImageReader> source = OpenSource(notes_);
    RefuseNotesIfStrict();
    if (job_.creates_folders) {
      std::error_code error;  // Opening the output reports it.
      fs::create_directories(fs::path(job_.output).parent_path(), error);
    }
    OutputFile output(job_.output);
    if (encoding_) {
      EncodeTo(*source, output);
    } else {
      DecodeTo(*source, output);
    }
    source.reset();
    RefuseNotesIfStrict();
    if (request_.in_place) {
      CheckResult(output);
    }
    output.Commit();
    return {Outcome::kDone, file_.Size(), output.size()};
  }

 private:
  void RefuseNotesIfStrict() const {
    if (request_.strict && !notes_.empty()) {
      std::vector<std::string> texts;
      for (const Notes::Entry& entry : notes_.entries()) {
        texts.push_back(entry.text);
      }
      throw Failure("refused by --strict: " + Join(texts, "; "));
    }
  }

  void RequireReplaceable() const {
    std::error_code error;
    if (!fs::is_regular_file(job_.input, error)) {
      throw Failure("--in-place replaces regular files only");
    }
    if (format_ != Format::kTga && format_ != Format::kBellevue) {
      throw Failure("it is a " + FormatName(format_) + " file, and --in-place replaces only TGAs");
    }
    if (!encoding_ && ExtensionOf(job_.input) == "btga") {
      throw Failure("an ordinary TGA cannot take its name; decode it to another file");
    }
  }

  // Outputs appear whole, but a power cut or another program may have spoilt one since.
  [[nodiscard]] bool OutputIsCurrent() const {
    try {
      if (!fs::is_regular_file(job_.output) ||
          fs::last_write_time(job_.output) < fs::last_write_time(job_.input)) {
        return false;
      }
      Notes ignored;
      SourceImage result(job_.output, request_.read, ignored);
      if (result.format != Format::kBellevue) {
        return !encoding_ && HasSizeOfSource(result.reader->image());
      }
      return encoding_ && HasSizeOfSource(result.reader->image()) &&
             HasRequestedSettings(result.file);
    } catch (const std::runtime_error&) {
      return false;
    }
  }

  [[nodiscard]] bool HasSizeOfSource(const Image& result) const {
    Notes ignored;
    const Image source = OpenSource(ignored)->image();
    return result.width == source.width && result.height == source.height;
  }

  [[nodiscard]] bool HasRequestedSettings(InputFile& result) const {
    if (request_.target_size || request_.target_psnr) {
      return result.Size() <= request_.target_size.value_or(result.Size());
    }
    // A file does not record the settings that had no effect, so the library is asked.
    const uint8_t pixel = 0;
    const std::vector<uint8_t> sample = Encode(Image(1, 1, 1), &pixel, request_.settings);
    const Settings wanted = Probe(sample.data(), sample.size()).settings;
    const Settings stored = ReadHeader(result).settings;
    return std::ranges::all_of(Options(), [&](const bellevue_option* option) {
      return stored.Get(option->name) == wanted.Get(option->name);
    });
  }

  std::unique_ptr<ImageReader> OpenSource(Notes& notes) const {
    std::unique_ptr<ImageReader> source;
    if (encoding_) {
      source = OpenImage(file_, format_, request_.read, notes);
    } else {
      auto reader = std::make_unique<BellevueReader>(file_, request_.read.context);
      reader->SetView(ChooseView(request_, reader->image()));
      source = ApplyReadOptions(std::move(reader), request_.read);
    }
    return request_.bits == 0 ? std::move(source) : WithBits(std::move(source), request_.bits);
  }

  void EncodeTo(ImageReader& source, OutputFile& output) const {
    if (request_.settings.profile == BELLEVUE_PROFILE_CLASSIC && source.image().bits != 8) {
      throw Failure(
          "the image has 16-bit samples, but the classic profile takes 8; use the modern profile, "
          "or round them with --bits 8");
    }
    if (request_.target_size || request_.target_psnr) {
      output.Write(EncodeToTarget(source, request_));
      return;
    }
    const auto write = [&output](const void* data, size_t size) {
      output.Write({static_cast<const uint8_t*>(data), size});
    };
    BellevueWriter writer(write, source, request_.settings, request_.read.context);
    CopyImage(source, writer);
  }

  void DecodeTo(ImageReader& source, OutputFile& output) {
    const Format nameless = source.image().bits == 8 ? Format::kTga : Format::kPam;
    const Format format = request_.in_place
                              ? Format::kTga
                              : OrdinaryFormatFor(request_, job_.output).value_or(nameless);
    WriteImage(source, format, request_.run_length, output, notes_);
    if (request_.in_place && !notes_.empty()) {
      throw Failure("left as it is, because " + notes_.entries().front().text +
                    " (--strip drops the metadata)");
    }
  }

  // The input is about to be lost, so the result is read back from the disk.
  void CheckResult(OutputFile& output) const {
    InputFile written = output.SyncAndReadBack();
    ReadOptions options;
    options.context = request_.read.context;
    options.alpha = AlphaPolicy::kKeep;
    Notes ignored;
    const Format format = IdentifyFormat(written, job_.output);
    const auto result = OpenImage(written, format, options, ignored);
    const auto source = OpenSource(ignored);
    const bool exact = !encoding_ || ReadHeader(written).settings.lossless();
    if (!HaveSameShape(result->image(), source->image()) ||
        (exact && !HaveSamePixels(*result, *source))) {
      throw Failure("left as it is, because the result did not decode to the same image");
    }
    if (!exact) {
      DecodeAndDiscard(*result);
    }
  }

  const Request& request_;
  const Job& job_;
  bool encoding_;
  InputFile& file_;
  Format format_;
  Notes& notes_;
};

}  // namespace

Outcome RunJob(const Request& request, const Job& job, Notes& notes) {
  job.ThrowIfRefused();
  InputFile file(job.input);
  const Format format = IdentifyFormat(file, job.input);
  if (request.command != Command::kEncode && format != Format::kBellevue) {
    if (!job.found_in_folder && !request.in_place) {
      throw Failure("it is an ordinary " + FormatName(format) + " file, not a Bellevue file");
    }
    // It must at least open, or it could be a Bellevue file whose header is damaged.
    Notes ignored;
    OpenImage(file, format, request.read, ignored);
    return {Outcome::kNotBellevue};
  }
  if (request.command == Command::kVerify) {
    BellevueReader reader(file, request.read.context);
    DecodeAndDiscard(reader);
    return {Outcome::kDone, file.Size()};
  }
  return Conversion(request, job, file, format, notes).Run();
}

std::optional<Format> OrdinaryFormatFor(const Request& request, const std::string& output) {
  const std::string extension = request.format.empty() ? ExtensionOf(output) : request.format;
  if (extension.empty()) {
    return std::nullopt;
  }
  const auto format = FormatOfExtension(extension);
  if (!format || format == Format::kBellevue || format == Format::kPbm) {
    throw UsageError("cannot write ." + extension + " files: end the name in .tga, .png, .ppm, " +
                     ".pgm or .pam" +
                     (request.command == Command::kDecode ? ", or use --format" : ""));
  }
  return format;
}

void CheckOutputName(const Request& request, const std::string& output) {
  if (request.command == Command::kDecode) {
    const std::optional<Format> format = OrdinaryFormatFor(request, output);
    if (request.run_length && format.value_or(Format::kTga) != Format::kTga) {
      throw UsageError("--rle is for TGA only");
    }
    if (!format && output == "-" && !request.decode_flag) {
      throw UsageError("standard output needs --format tga, png, ppm, pgm or pam");
    }
    return;
  }
  const std::string extension = ExtensionOf(output);
  const Format format = FormatOfExtension(extension).value_or(Format::kTga);
  if ((format != Format::kTga && format != Format::kBellevue) || IsForeignExtension(extension)) {
    throw UsageError("encoding writes a Bellevue file, but the output is named " + output +
                     "; end the name in .tga or .btga, or use decode");
  }
}

}  // namespace bellevue::tools
