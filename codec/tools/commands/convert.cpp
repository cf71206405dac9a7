#include "commands/convert.h"

#include <bellevue/attributes.hpp>
#include <bellevue/channels.hpp>
#include <bellevue/search.hpp>

#include <algorithm>
#include <utility>

#include "commands/in_place.h"
#include "commands/output_name.h"
#include "commands/resume.h"
#include "commands/round_trip.h"
#include "commands/salvage.h"
#include "commands/view.h"
#include "formats/bellevue_file.h"
#include "formats/lost_metadata.h"
#include "formats/output.h"
#include "formats/tga_record/record.h"
#include "io/failure.h"
#include "io/text.h"
#include "mount/names.h"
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
    if (job_.renames) {
      RequireRenamable(job_.input, job_.output, format_);
    } else {
      RequireReplaceable(job_.input, format_, encoding_);
    }
    if (encoding_ && format_ == Format::kBellevue) {
      if (!request_.recompress) {
        return Outcome::Because(Outcome::kDoneBefore, "it is Bellevue already");
      }
      if (WouldLoseUnasked()) {
        return Outcome::Because(Outcome::kKept,
                                "it is lossy, and encoding it anew would lose more");
      }
    }
    const bool must_stay_whole = encoding_ && job_.renames;
    if (must_stay_whole && (!request_.settings.lossless() || request_.target_size ||
                            request_.target_psnr || request_.read.strip_metadata)) {
      throw Failure("left as it is, because in place a " + FormatName(format_) +
                    " file takes no option that loses samples or metadata");
    }
    RequireUntouchedAndUnlinked(job_.input, file_.status());
    Convert();
    if (must_stay_whole) {
      RequireNothingLost(notes_);
    }
    if (SavesTooLittle()) {
      return Kept();
    }
    CheckReplacement();
    RequireUntouchedAndUnlinked(job_.input, file_.status());
    file_.Close();  // Windows replaces no file that is open.
    if (!request_.dry_run && job_.renames) {
      CommitUnderOtherName(*output_, job_.output, job_.input, file_.status());
    } else {
      Commit();
    }
    return {Outcome::kDone, file_.Size(), output_->size()};
  }

  // The quality that a file has already is no request to lose more, so a run can be repeated.
  bool WouldLoseUnasked() {
    const Settings own = BellevueReader(file_, request_.read.context).settings();
    const bool lower =
        own.profile == BELLEVUE_PROFILE_MODERN && request_.settings.quality < own.quality;
    return !own.lossless() && !lower && request_.target_size.value_or(UINT64_MAX) >= file_.Size();
  }

  void CheckReplacement() {
    const Context& context = request_.read.context;
    InputFile written = output_->ReadBack();
    const bool anew = encoding_ && format_ == Format::kBellevue;
    if (encoding_ && job_.renames) {
      RequireRoundTrip(written, file_, format_, context);
    } else if (keeps_bytes_ && !anew) {
      RequireSameBytes(encoding_ ? written : file_, encoding_ ? file_ : written, encoding_,
                       context);
    } else {
      Notes ignored;
      const auto source =
          encoding_ ? OpenToEncode(OriginalPolicy::kDrop, ignored) : OpenToDecode(ignored);
      RequireSameImage(written, *source, context);
      if (keeps_bytes_) {
        BellevueReader(written, context).RebuildOriginal([](Bytes) {});  // It has a checksum.
      }
    }
  }

  bool SavesTooLittle() {
    if (!encoding_ || (!request_.min_saving && !job_.renames)) {
      return false;
    }
    const auto before = static_cast<double>(file_.Size());
    const double saved = before - static_cast<double>(output_->size());
    return saved <= 0 || 100 * saved < request_.min_saving.value_or(0) * before;
  }

  // The notes are about a result that is not used.
  Outcome Kept() {
    notes_ = {};
    return Outcome::Because(Outcome::kKept, "it would save too little, from " +
                                                FormatBytes(file_.Size()) + " to " +
                                                FormatBytes(output_->size()));
  }

  // So that the output folder lacks no image.
  Outcome KeepAsCopy() {
    Outcome kept = Kept();
    if (!IsSameFile(job_.input, job_.copy)) {
      RequireWritable(job_.copy);
      file_.Send(0, file_.Size(), OpenOutputAt(job_.copy));
      Commit();
    }
    if (job_.copy != job_.output && StatusOf(job_.output)) {
      notes_.Warn("it is kept as it is, but an earlier " + job_.output + " is still there");
    }
    return kept;
  }

  Outcome WriteElsewhere() {
    if (IsSameFile(job_.input, job_.output)) {
      throw Failure("the output is the same file as the input; name another, or use --in-place");
    }
    const OutputHistory history(request_, file_.status(), job_.output);
    const auto current = [] {
      return Outcome::Because(Outcome::kDoneBefore, "its output is current");
    };
    if (request_.resume && history.IsStampedAsCurrent()) {
      return current();
    }
    if (!request_.resume) {
      RequireWritable(job_.output);
    }
    Convert();
    if (SavesTooLittle()) {
      return KeepAsCopy();
    }
    const bool done_before = request_.resume && history.Equals(*output_);
    if (!done_before) {
      RequireWritable(job_.output);
      Commit();
    }
    if (!damage_.empty()) {
      return {Outcome::kSalvaged};
    }
    if (!output_->is_direct()) {
      history.Stamp();
    }
    return done_before ? current() : Outcome{Outcome::kDone, file_.Size(), output_->size()};
  }

  void Commit() {
    if (!request_.dry_run) {
      output_->Commit();
    }
  }

  // Renaming would get round the protection. In place, the picture stays and so does the mode.
  static void RequireWritable(const std::string& path) {
    if (path != "-" && IsWriteProtected(path)) {
      throw Failure("cannot write " + path + ": Permission denied");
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
    return OpenOutputAt(job_.output);
  }

  ByteSink OpenOutputAt(const std::string& path) {
    const auto sink = [this](Bytes bytes) { output_->Write(bytes); };
    if (request_.dry_run) {
      if (request_.in_place || !StatusOf(path)) {
        RequireWritable(path == "-" ? path : FolderOf(path).string());
      }
      output_ = OutputFile::Scratch();
      return sink;
    }
    if (job_.creates_folders) {
      TryToCreateFolders(FolderOf(path));  // Opening the output reports a failure.
    }
    OutputFile::Options options{.replaces_original = request_.in_place};
    if (request_.keep_times && file_.status().kind == FileStatus::kRegular) {
      options.times = file_.status();
    }
    if (job_.renames) {
      options.model = job_.input;
    }
    output_ = std::make_unique<OutputFile>(path, options);
    return sink;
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
        .in_place = request_.in_place && !job_.renames,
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
    source.RemoveAttachment(kTgaSizeName);
    if (source.changed() && source.metadata().FindAttachment(kPngPaletteName) != nullptr) {
      notes.Add("its palette is left out, since the pixels change");
      source.RemoveAttachment(kPngPaletteName);
    }
  }

  // A name without an extension gets a format that holds the samples.
  [[nodiscard]] Format OutputFormat(const ImageReader& source) const {
    if (request_.in_place) {
      return job_.renames ? ShownFormatOf(job_.input).value_or(Format::kTga) : Format::kTga;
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
      const ByteSink output = OpenOutputAt(job_.output);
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
    if (request_.original && job_.renames) {
      throw Failure("only its pixels and attributes can come back, so leave out --original");
    }
    if (!request_.original && (!request_.in_place || job_.renames)) {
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
    return Outcome::Because(Outcome::kNotBellevue, "it is not a Bellevue file");
  }
  return request.command == Command::kVerify
             ? Verify(file, prepare, request.read.context)
             : FileConversion(request, job, prepare, file, format, notes).Run();
}

}  // namespace bellevue::tools
