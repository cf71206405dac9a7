#include "commands/convert.h"

#include <bellevue/attributes.hpp>
#include <bellevue/channels.hpp>
#include <bellevue/search.hpp>

#include <algorithm>
#include <utility>

#include "commands/in_place.h"
#include "commands/output_name.h"
#include "commands/resume.h"
#include "commands/salvage.h"
#include "commands/view.h"
#include "formats/bellevue_file.h"
#include "formats/lost_metadata.h"
#include "formats/output.h"
#include "formats/tga_record/record.h"
#include "io/failure.h"
#include "io/text.h"
#include "system/paths.h"

namespace bellevue::tools {
namespace {

bool HaveSameDescriptions(const Metadata& a, const Metadata& b) {
  return a.texts == b.texts && std::ranges::equal(a.attachments, b.attachments, {},
                                                  &Attachment::bytes, &Attachment::bytes);
}

// Everything that is done to one input that has an output.
class FileConversion {
 public:
  FileConversion(const Request& request, const Job& job, const Preparation& prepare,
                 InputFile& file, Format format, Notes& notes)
      : request_(request),
        job_(job),
        prepare_(prepare),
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
      RequireSameBytes(encoding_ ? written : file_, encoding_ ? file_ : written, encoding_,
                       request_.read.context);
    } else {
      Notes ignored;
      const auto source =
          encoding_ ? OpenToEncode(OriginalPolicy::kDrop, ignored) : OpenToDecode(ignored);
      RequireSameImage(written, *source, request_.read.context);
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
    return OpenOutputWhateverTheNotes();
  }

  ByteSink OpenOutputWhateverTheNotes() {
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

  // The image as the options change it. It keeps what describes its very pixels only if they are
  // unchanged, and `original` asks for that.
  std::unique_ptr<ImageReader> OpenToEncode(OriginalPolicy original, Notes& notes) {
    ReadOptions options = request_.read;
    const bool changes = request_.bits == 16 || options.strip_metadata || !options.channels.empty();
    options.original = changes ? OriginalPolicy::kDrop : original;
    options.only_copy = request_.in_place;
    options.keep_palette = true;
    std::unique_ptr<ImageReader> source =
        WithSamples(OpenImage(file_, format_, options, notes), {.bits = request_.bits}, notes);
    if (original == OriginalPolicy::kDrop || source->changed()) {
      source->MarkChanged();
      DropRecords(*source, notes);
    }
    return source;
  }

  // Also chooses how it is to be written.
  std::unique_ptr<ImageReader> OpenToDecode(Notes& notes) {
    const Context& context = request_.read.context;
    auto reader = std::make_unique<BellevueReader>(
        file_, request_.salvage ? damage_.Watch(context) : context);
    // Release 1.1 left them in lossy files, and salvaging may change the pixels.
    if (!reader->settings().lossless() || request_.salvage) {
      reader->ForgetDescriptions();
    }
    writing_ = {
        .format = OutputFormat(*reader),
        .samples = {.bits = request_.bits, .srgb = request_.srgb, .exposure = request_.exposure},
        .alpha = request_.read.alpha,
        .channels_are_chosen = !request_.read.channels.empty(),
        .preview = request_.fit != 0,
        .run_length = request_.run_length,
        .in_place = request_.in_place,
        .threads = ThreadCount(context)};
    std::unique_ptr<ImageReader> source = FitToFormat(
        RequestedView(std::move(reader), request_, writing_.format, notes), writing_, notes);
    DropRecords(*source, notes);
    return source;
  }

  // That of a TGA, and if the pixels are changed that of a palette.
  static void DropRecords(ImageReader& source, Notes& notes) {
    const std::vector<uint8_t>* record = source.metadata().FindAttachment(kTgaRecordName);
    if (record != nullptr && TgaRecordHasExtras(*record)) {
      notes.Add("its original TGA holds private data that only decode --original gives back");
    }
    source.RemoveAttachment(kTgaRecordName);
    if (source.changed() && source.metadata().FindAttachment(kPngPaletteName) != nullptr) {
      notes.Add("its palette is left out, since the pixels change");
      source.RemoveAttachment(kPngPaletteName);
    }
  }

  // A name without an extension gets a format that holds the samples.
  [[nodiscard]] Format OutputFormat(const ImageReader& source) const {
    if (request_.in_place) {
      return Format::kTga;
    }
    const std::optional<Image> image = source.image();
    const uint32_t bits = request_.bits != 0 ? request_.bits : image ? image->bits : 0;
    const Format nameless = bits == 8 ? Format::kTga : bits == 16 ? Format::kPam : Format::kExr;
    return OrdinaryFormatFor(request_, job_.output).value_or(nameless);
  }

  void Encode() {
    const bool targeted = request_.target_size || request_.target_psnr;
    const OriginalPolicy original = targeted || !request_.settings.lossless()
                                        ? OriginalPolicy::kDrop
                                    : request_.in_place ? OriginalPolicy::kRequire
                                                        : OriginalPolicy::kKeepIfItFits;
    const std::unique_ptr<ImageReader> source = OpenToEncode(original, notes_);
    RequireSettingsFor(*source);
    Frame frame = source->frame();
    MarkChannels(frame, request_.lossy_channels, request_.exact_channels);
    Frame stored = source->has_stated_names() ? WithColorNames(frame) : frame;
    stored.premultiplied = source->stored_frame().premultiplied;
    prepare_(frame);
    Settings settings = request_.settings;
    // Grey or RGB say so in the header.
    if (const Channel& last = stored.channels.back(); source->image() && HasAlpha(stored)) {
      settings.lossy_alpha |= last.lossy && !last.exact ? 1 : 0;
    }
    if (targeted) {
      // Before the long search, whose result decides which notes hold.
      const ByteSink output = OpenOutputWhateverTheNotes();
      output(EncodeToRequestedTarget(*source, stored, settings));
    } else {
      keeps_bytes_ = source->metadata().FindAttachment(kTgaRecordName) != nullptr;
      BellevueWriter writer(OpenOutput(), stored, source->metadata(), settings,
                            request_.read.context);
      CopyImage(*source, writer);
    }
    RemarkOnLossyLayers(frame, settings);
  }

  // Those two hold only grey or RGB.
  void RequireSettingsFor(const ImageReader& source) const {
    const bool classic = request_.settings.profile == BELLEVUE_PROFILE_CLASSIC;
    const std::optional<Image> image = source.image();
    if (!image && (classic || request_.settings.format_version == 1)) {
      throw Failure(std::string("it has half, float or named channels, which ") +
                    (classic ? "the classic profile" : "--format-version 1") +
                    " does not take; leave that out, or convert them with --bits and --channels");
    }
    if (image && classic && image->bits != 8) {
      throw Failure(
          "the image has 16-bit samples, but the classic profile takes 8; use the modern profile, "
          "or round them with --bits 8");
    }
  }

  // Only names tell colour from data, so the user should see how they were read.
  void RemarkOnLossyLayers(const Frame& frame, const Settings& settings) {
    if ((settings.quality == 100 && settings.max_error == 0) || HasColorNames(frame)) {
      return;
    }
    const std::vector<std::string> layers = LossyLayers(frame, settings);
    notes_.Remark(layers.empty() ? "no layer is lossy (--lossy-channels names some)"
                                 : "lossy layers: " + Join(layers, ", ") +
                                       " (--exact-channels keeps some exact)");
  }

  // Leaves the chosen quality in `settings`.
  std::vector<uint8_t> EncodeToRequestedTarget(ImageReader& source, const Frame& frame,
                                               Settings& settings) {
    Context context = request_.read.context;
    context.frames = 1;
    const std::vector<uint8_t> pixels = ReadAllRows(source);
    const Target target = request_.target_size ? Target::Size(*request_.target_size)
                                               : Target::Psnr(request_.target_psnr.value_or(0));
    std::vector<uint8_t> found =
        EncodeFrameToTarget(frame, pixels.data(), target, settings, source.metadata(), context);
    settings = Decoder(found.data(), found.size(), context).settings();
    if (!settings.lossless()) {
      return found;
    }
    // It came out lossless, so it can have all that goes with those pixels, if there is room.
    Notes notes;
    const auto whole = OpenToEncode(OriginalPolicy::kKeepIfItFits, notes);
    if (HaveSameDescriptions(whole->metadata(), source.metadata())) {
      return found;
    }
    std::vector<uint8_t> full;
    BellevueWriter writer(
        [&full](Bytes bytes) { full.insert(full.end(), bytes.begin(), bytes.end()); }, frame,
        whole->metadata(), settings, context);
    CopyImage(*whole, writer);
    if (full.size() > request_.target_size.value_or(full.size())) {
      return found;
    }
    keeps_bytes_ = whole->metadata().FindAttachment(kTgaRecordName) != nullptr;
    notes_ = notes;
    return full;
  }

  // Returns false if the user wants an ordinary decoding, or there is nothing else.
  bool DecodeOriginal() {
    if (!request_.original && !request_.in_place) {
      return false;
    }
    BellevueReader reader(file_, request_.read.context);
    const bool changes =
        request_.read.strip_metadata || request_.run_length || request_.bits == 16 ||
        (request_.read.alpha == AlphaPolicy::kIgnore && HasAlpha(reader.stored_frame()));
    if (!request_.original && (changes || !reader.has_original())) {
      return false;
    }
    reader.RequireOriginal();
    prepare_(reader.frame());
    reader.RebuildOriginal(OpenOutput());
    keeps_bytes_ = true;
    return true;
  }

  void Decode() {
    const std::unique_ptr<ImageReader> source = OpenToDecode(notes_);
    const Format format = writing_.format;
    prepare_(source->frame());
    std::unique_ptr<PaletteIndexer> palette;
    if (format == Format::kPng && source->metadata().FindAttachment(kPngPaletteName) != nullptr) {
      Notes ignored;
      palette = PaletteIndexer::Restore(*OpenToDecode(ignored), notes_);
    }
    OpenOutput();
    WriteImage(*source, writing_, *output_, notes_, palette.get());
    damage_.AddWarnings(notes_);
    if (request_.in_place && !notes_.empty()) {
      const Notes::Entry& first = notes_.entries().front();
      throw Failure("left as it is, because " + first.text +
                    (first.warning ? "" : " (--strip drops the metadata)"));
    }
    if (format != Format::kPng && format != Format::kExr) {
      NoteLostResolution(source->metadata(), FormatName(format), notes_);
    }
  }

  const Request& request_;
  const Job& job_;
  const Preparation& prepare_;
  bool encoding_;
  InputFile& file_;
  Format format_;
  Notes& notes_;
  WriteOptions writing_{};
  std::unique_ptr<OutputFile> output_;
  DamageList damage_;
  bool keeps_bytes_ = false;  // Whether one file's record gives the other.
};

Outcome Verify(InputFile& file, const Preparation& prepare, const Context& context) {
  BellevueReader reader(file, context);
  prepare(reader.frame());
  ReadAttributes(reader.metadata());
  if (reader.has_original()) {
    reader.RebuildOriginal([](Bytes) {});
  }
  reader.Verify();
  return {Outcome::kDone, file.Size()};
}

}  // namespace

Outcome RunJob(const Request& request, const Job& job, const Preparation& prepare, Notes& notes) {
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
  return request.command == Command::kVerify
             ? Verify(file, prepare, request.read.context)
             : FileConversion(request, job, prepare, file, format, notes).Run();
}

}  // namespace bellevue::tools
