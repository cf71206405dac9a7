#include "commands/convert.h"

#include <bellevue/attributes.hpp>
#include <bellevue/pixels.hpp>
#include <bellevue/search.hpp>
#include <bellevue/values.hpp>

#include <utility>

#include "commands/frame_output.h"
#include "commands/in_place.h"
#include "commands/output_name.h"
#include "commands/resume.h"
#include "commands/salvage.h"
#include "formats/bellevue_file.h"
#include "formats/conversion.h"
#include "formats/frame_conversion.h"
#include "formats/tga_record/record.h"
#include "io/failure.h"
#include "io/text.h"
#include "system/paths.h"

namespace bellevue::tools {
namespace {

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

  Outcome Run() { return request_.in_place ? Replace() : WriteElsewhere(); }

 private:
  Outcome Replace() {
    RequireReplaceable(job_.input, format_, encoding_);
    if (encoding_ && format_ == Format::kBellevue) {
      return {Outcome::kDoneBefore};
    }
    RequireUntouchedAndUnlinked(job_.input, file_.status());
    Convert();
    InputFile written = output_->ReadBack();
    if (keeps_bytes_) {
      RequireSameBytes(encoding_ ? written : file_, encoding_ ? file_ : written,
                       request_.read.context);
    } else {
      Notes ignored;
      RequireSameImage(written, *OpenSource(OriginalPolicy::kDrop, ignored), request_.read.context);
    }
    RequireUntouchedAndUnlinked(job_.input, file_.status());
    // Windows replaces no file that is open.
    written.Close();
    file_.Close();
    output_->Commit();
    return {Outcome::kDone, file_.Size(), output_->size()};
  }

  Outcome WriteElsewhere() {
    if (IsSameFile(job_.input, job_.output)) {
      throw Failure("the output is the same file as the input; name another, or use --in-place");
    }
    const OutputHistory history(request_, file_.status(), job_.output);
    if (request_.resume && history.IsStampedAsCurrent()) {
      return {Outcome::kDoneBefore};
    }
    if (!request_.resume) {
      RequireWritable();
    }
    Convert();
    const bool done_before = request_.resume && history.Equals(*output_);
    if (!done_before) {
      RequireWritable();
      output_->Commit();
    }
    if (!damage_.empty()) {
      return {Outcome::kSalvaged};
    }
    if (!output_->is_direct()) {
      history.Stamp();
    }
    return done_before ? Outcome{Outcome::kDoneBefore}
                       : Outcome{Outcome::kDone, file_.Size(), output_->size()};
  }

  // Renaming would get round the protection. In place, the picture stays and so does the mode.
  void RequireWritable() const {
    if (job_.output != "-" && IsWriteProtected(job_.output)) {
      throw Failure("cannot write " + job_.output + ": Permission denied");
    }
  }

  // Writes all of the output, and leaves it to be committed.
  void Convert() {
    if (encoding_) {
      Encode();
    } else if (!DecodeOriginal()) {
      Decode();
    }
    RefuseNotesIfStrict();
  }

  void RefuseNotesIfStrict() const {
    if (request_.strict && !notes_.empty()) {
      std::vector<std::string> texts;
      for (const Notes::Entry& entry : notes_.entries()) {
        texts.push_back(entry.text);
      }
      throw Failure("refused by --strict: " + Join(texts, "; "));
    }
  }

  // Called once the input has opened, so that a bad one leaves no folder behind.
  ByteSink OpenOutput() {
    RefuseNotesIfStrict();
    if (job_.creates_folders) {
      TryToCreateFolders(FolderOf(job_.output));  // Opening the output reports a failure.
    }
    OutputFile::Options options{.replaces_original = request_.in_place};
    if (request_.keep_times && file_.status().kind == FileStatus::kRegular) {
      options.times = file_.status();
    }
    output_ = std::make_unique<OutputFile>(job_.output, options);
    return [this](Bytes bytes) { output_->Write(bytes); };
  }

  // The image as the options change it. It has the record of an original TGA only if `original`
  // asks for that and the pixels are unchanged.
  std::unique_ptr<ImageReader> OpenSource(OriginalPolicy original, Notes& notes) {
    ReadOptions options = request_.read;
    options.original = request_.bits == 16 || options.strip_metadata || !options.channels.empty()
                           ? OriginalPolicy::kDrop
                           : original;
    std::unique_ptr<ImageReader> source =
        encoding_ ? OpenImage(file_, format_, options, notes) : OpenView(notes);
    source = WithRequestedSamples(std::move(source), notes);
    if (!encoding_ && request_.in_place && options.alpha != AlphaPolicy::kKeep) {
      source = WithStraightAlpha(std::move(source), notes);
    }
    const std::vector<uint8_t>* record = source->metadata().FindAttachment(kTgaRecordName);
    if (format_ == Format::kBellevue && record != nullptr &&
        (original == OriginalPolicy::kDrop ||
         !HaveSameShape(BellevueReader(file_, options.context).image(), source->image()))) {
      if (TgaRecordHasExtras(*record)) {
        notes.Add("its original TGA holds private data that only decode --original gives back");
      }
      source->RemoveAttachment(kTgaRecordName);
    }
    return source;
  }

  std::unique_ptr<ImageReader> WithRequestedSamples(std::unique_ptr<ImageReader> source,
                                                    Notes& notes) const {
    if (!encoding_ && !source->is_image() && OutputFormat(*source) != Format::kExr) {
      const Format output = OutputFormat(*source);
      return FitFrameToImage(std::move(source), request_, output, notes);
    }
    if (!source->is_image() || request_.srgb) {
      source =
          WithSamples(std::move(source), {.bits = request_.bits, .srgb = request_.srgb}, notes);
    }
    return source->is_image() && request_.bits != 0 ? WithBits(std::move(source), request_.bits)
                                                    : std::move(source);
  }

  // Of a decoding. A name without an extension gets a format that holds the samples.
  [[nodiscard]] Format OutputFormat(const ImageReader& source) const {
    if (request_.in_place) {
      return Format::kTga;
    }
    const uint32_t own_bits = source.is_image() ? source.image().bits : 0;
    const uint32_t bits = request_.bits != 0 ? request_.bits : own_bits;
    const Format nameless = bits == 8 ? Format::kTga : bits == 16 ? Format::kPam : Format::kExr;
    return OrdinaryFormatFor(request_, job_.output).value_or(nameless);
  }

  std::unique_ptr<ImageReader> OpenView(Notes& notes) {
    auto reader = std::make_unique<BellevueReader>(
        file_, request_.salvage ? damage_.Watch(request_.read.context) : request_.read.context);
    View view = request_.view;
    if (request_.fit != 0) {
      view.scale =
          ScaleToFit(Image(reader->frame().width, reader->frame().height, 1), request_.fit);
    }
    reader->SetView(view, /*placed=*/OutputFormat(*reader) == Format::kExr);
    if (request_.weigh_alpha && view.scale > 1 && !reader->WeighByAlpha()) {
      notes.Add("its colour is not weighed by alpha, which needs grey or RGB of 8 or 16 bits");
    }
    return ApplyReadOptions(std::move(reader), request_.read);
  }

  void Encode() {
    const bool targeted = request_.target_size || request_.target_psnr;
    const OriginalPolicy original = targeted || !request_.settings.lossless()
                                        ? OriginalPolicy::kDrop
                                    : request_.in_place ? OriginalPolicy::kRequire
                                                        : OriginalPolicy::kKeepIfItFits;
    const std::unique_ptr<ImageReader> source = OpenSource(original, notes_);
    if (!source->is_image()) {
      RequireSettingsForFrame(targeted);
    } else if (request_.settings.profile == BELLEVUE_PROFILE_CLASSIC && source->image().bits != 8) {
      throw Failure(
          "the image has 16-bit samples, but the classic profile takes 8; use the modern profile, "
          "or round them with --bits 8");
    }
    const std::string& names = request_.lossy_channels;
    const Picks lossy = names.empty() ? Picks() : PickByName(source->frame(), names);
    const ByteSink sink = OpenOutput();
    if (targeted) {
      sink(EncodeToRequestedTarget(*source));
      return;
    }
    keeps_bytes_ = source->metadata().FindAttachment(kTgaRecordName) != nullptr;
    BellevueWriter writer(sink, *source, request_.settings, lossy, request_.read.context);
    CopyImage(*source, writer);
  }

  void RequireSettingsForFrame(bool targeted) const {
    const Settings& settings = request_.settings;
    const char* obstacle = targeted                                       ? "a target"
                           : settings.profile == BELLEVUE_PROFILE_CLASSIC ? "the classic profile"
                           : settings.format_version == 1                 ? "--format-version 1"
                                                                          : nullptr;
    if (obstacle != nullptr) {
      throw Failure(std::string("it has half, float or named channels, which ") + obstacle +
                    " does not take; leave that out, or convert them with --bits and --channels");
    }
  }

  std::vector<uint8_t> EncodeToRequestedTarget(ImageReader& source) {
    const Context& context = request_.read.context;
    const std::vector<uint8_t> pixels = ReadAllRows(source);
    const Target target = request_.target_size ? Target::Size(*request_.target_size)
                                               : Target::Psnr(request_.target_psnr.value_or(0));
    std::vector<uint8_t> found = EncodeToTarget(source.image(), pixels.data(), target,
                                                request_.settings, source.metadata(), context);
    const Settings settings = Probe(found.data(), found.size()).settings;
    if (!settings.lossless() || (format_ != Format::kTga && format_ != Format::kBellevue)) {
      return found;
    }
    // It came out lossless, so it can have the original too, if there is room.
    Notes notes;
    const auto whole = OpenSource(OriginalPolicy::kKeepIfItFits, notes);
    if (whole->metadata().FindAttachment(kTgaRecordName) == nullptr) {
      return found;
    }
    std::vector<uint8_t> with_record =
        bellevue::Encode(source.image(), pixels.data(), settings, whole->metadata(), context);
    if (with_record.size() > request_.target_size.value_or(with_record.size())) {
      return found;
    }
    keeps_bytes_ = true;
    notes_ = notes;
    return with_record;
  }

  // Returns false if the user wants an ordinary decoding, or there is nothing else.
  bool DecodeOriginal() {
    if (!request_.original && !request_.in_place) {
      return false;
    }
    BellevueReader reader(file_, request_.read.context);
    const bool changes =
        request_.read.strip_metadata || request_.run_length || request_.bits == 16 ||
        (request_.read.alpha == AlphaPolicy::kIgnore && reader.image().has_alpha());
    if (!request_.original && (changes || !reader.has_original())) {
      return false;
    }
    reader.RequireOriginal();
    reader.RebuildOriginal(OpenOutput());
    keeps_bytes_ = true;
    return true;
  }

  void Decode() {
    std::unique_ptr<ImageReader> source = OpenSource(OriginalPolicy::kDrop, notes_);
    const WriteOptions options{.format = OutputFormat(*source),
                               .run_length = request_.run_length,
                               .keep_alpha = request_.read.alpha == AlphaPolicy::kKeep,
                               .threads = ThreadCount(request_.read.context)};
    if (options.format != Format::kExr) {
      source = WithTrueAlpha(std::move(source));
    }
    OpenOutput();
    WriteImage(*source, options, *output_, notes_);
    damage_.AddWarnings(notes_);
    if (request_.in_place && !notes_.empty()) {
      const Notes::Entry& first = notes_.entries().front();
      throw Failure("left as it is, because " + first.text +
                    (first.warning ? "" : " (--strip drops the metadata)"));
    }
    if (options.format != Format::kPng && options.format != Format::kExr) {
      NoteLostResolution(source->metadata(), FormatName(options.format), notes_);
    }
  }

  // Every format but OpenEXR takes the last of two or four channels for alpha.
  std::unique_ptr<ImageReader> WithTrueAlpha(std::unique_ptr<ImageReader> source) {
    const std::string name = DataChannelName(source->image(), source->metadata());
    if (name.empty() || request_.read.alpha == AlphaPolicy::kKeep) {
      return source;
    }
    const std::string fact = "its last channel, " + name + ", is not alpha";
    if (request_.fit == 0) {
      throw Failure(fact + "; drop it with --alpha ignore, or write it as alpha with --alpha keep");
    }
    notes_.Warn(fact + ", and is left out of the preview");
    return WithoutAlpha(std::move(source));
  }

  const Request& request_;
  const Job& job_;
  bool encoding_;
  InputFile& file_;
  Format format_;
  Notes& notes_;
  std::unique_ptr<OutputFile> output_;
  DamageList damage_;
  bool keeps_bytes_ = false;  // Whether one file's record gives the other.
};

Outcome Verify(InputFile& file, const Context& context) {
  BellevueReader reader(file, context);
  ReadAttributes(reader.metadata());
  if (reader.has_original()) {
    reader.RebuildOriginal([](Bytes) {});
  } else {
    ReadAndDiscard(reader);
  }
  return {Outcome::kDone, file.Size()};
}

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
  return request.command == Command::kVerify ? Verify(file, request.read.context)
                                             : Conversion(request, job, file, format, notes).Run();
}

}  // namespace bellevue::tools
