#include "common/preview.h"

#include <algorithm>
#include <chrono>
#include <exception>
#include <utility>

#include "common/export.h"
#include "common/files.h"
#include "common/metadata.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kPreviewName = "Bellevue preview";
constexpr guint kStepMilliseconds = 5;

}  // namespace

Preview::Preview(const FlatImage& flat, Report report)
    : flat_(flat), report_(std::move(report)), metadata_(ExportMetadata(flat.copy())) {}

Preview::~Preview() {
  if (timer_ != 0) {
    g_source_remove(timer_);
  }
  cancelled_ = true;
  if (job_.valid()) {
    job_.wait();
  }
  CloseCanvas();
}

void Preview::Request(const Choices& choices, bool on_canvas) {
  choices_ = choices;
  on_canvas_ = on_canvas;
  cancelled_ = true;
  stage_ = Stage::kStopping;
  report_("File size: calculating…");
  if (timer_ == 0) {
    timer_ = g_timeout_add_full(G_PRIORITY_LOW, kStepMilliseconds, OnTimer, this, nullptr);
  }
}

gboolean Preview::OnTimer(gpointer preview) {
  auto* self = static_cast<Preview*>(preview);
  try {
    self->Step();
  } catch (const std::exception& error) {
    self->report_(std::string("No preview: ") + error.what());
    self->stage_ = Stage::kDone;
  }
  if (self->stage_ != Stage::kDone) {
    return G_SOURCE_CONTINUE;
  }
  self->timer_ = 0;
  return G_SOURCE_REMOVE;
}

bool Preview::IsCoding() const {
  return job_.valid() && job_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

void Preview::Step() {
  if (IsCoding()) {
    return;
  }
  switch (stage_) {
    case Stage::kStopping:
      return Begin();
    case Stage::kReading:
      return rows_read_ < encoding_.layout.height ? ReadBand() : StartCoding();
    case Stage::kCoding:
      return FinishCoding();
    case Stage::kShowing:
      return ShowBand();
    case Stage::kDone:
      return;
  }
}

void Preview::Begin() {
  job_ = {};
  decoded_ = {};
  const Encoding encoding = flat_.ChooseEncoding(choices_);
  const bool same_samples = !source_.empty() && encoding.HasSamplesOf(encoding_);
  if (!same_samples || !on_canvas_) {
    CloseCanvas();
  }
  if (!same_samples) {
    source_.resize(encoding.layout.size_bytes());
    rows_read_ = 0;
  }
  encoding_ = encoding;
  stage_ = Stage::kReading;
}

void Preview::ReadBand() {
  const Layout& layout = encoding_.layout;
  const uint32_t count = std::min(BandRows(layout), layout.height - rows_read_);
  flat_.ReadRows(encoding_, rows_read_, count, &source_[rows_read_ * layout.row_bytes()]);
  rows_read_ += count;
}

void Preview::StartCoding() {
  cancelled_ = false;
  Context context = ThreadedContext();
  context.progress = [](void* cancelled, double /*fraction*/) {
    return static_cast<std::atomic<bool>*>(cancelled)->load() ? 1 : 0;
  };
  context.progress_user = &cancelled_;
  job_ = std::async(
      std::launch::async,
      [context, layout = encoding_.layout, frame = flat_.ShownFrame(encoding_, choices_),
       pixels = source_.data(), settings = choices_.settings, decode = on_canvas_,
       metadata = ChooseMetadata(metadata_, choices_, encoding_)] {
        std::vector<uint8_t> file;
        Encoder encoder = Encoder::OfFrame(frame, AppendTo(file), settings, metadata, context);
        encoder.WriteRows(pixels, layout.height);
        encoder.Finish();
        Coded coded;
        coded.file_size = file.size();
        if (decode) {
          Decoder decoder(file.data(), file.size(), context);
          const ShownChannels shown(decoder);
          coded.pixels = decoder.ReadView();
        }
        return coded;
      });
  stage_ = Stage::kCoding;
}

void Preview::FinishCoding() {
  Coded coded = job_.get();
  const size_t others =
      encoding_.merges_opened_frame ? flat_.opened_frame()->channels().hidden.size() : 0;
  report_("File size: " + TakeString(g_format_size(coded.file_size)) +
          (others == 0   ? ""
           : others == 1 ? ", plus the channel not shown"
                         : ", plus " + std::to_string(others) + " channels not shown"));
  decoded_ = std::move(coded.pixels);
  rows_shown_ = 0;
  stage_ = on_canvas_ ? Stage::kShowing : Stage::kDone;
}

void Preview::ShowBand() {
  const Layout& layout = encoding_.layout;
  if (canvas_ && gimp_item_is_valid(host::Item(canvas_->layer())) == 0) {
    CloseCanvas();  // The user closed it.
    rows_shown_ = 0;
  }
  if (!canvas_) {
    canvas_.emplace(layout, ChooseMetadata({}, choices_, encoding_), kPreviewName);
    host::NameImage(canvas_->image(), kPreviewName);
  }
  const uint32_t count = std::min(BandRows(layout), layout.height - rows_shown_);
  canvas_->WriteRows(rows_shown_, count, &decoded_[rows_shown_ * layout.row_bytes()]);
  rows_shown_ += count;
  if (rows_shown_ < layout.height) {
    return;
  }
  gimp_drawable_update(host::Drawable(canvas_->layer()), 0, 0, static_cast<gint>(layout.width),
                       static_cast<gint>(layout.height));
  gimp_image_clean_all(canvas_->image());
  if (display_ == host::kNone) {
    display_ = gimp_display_new(canvas_->image());
    if (display_ != host::kNone) {
      canvas_->Release();  // It now goes with its display.
    }
  }
  gimp_displays_flush();
  decoded_ = {};
  stage_ = Stage::kDone;
}

void Preview::CloseCanvas() {
  if (display_ != host::kNone && gimp_display_is_valid(display_) != 0) {
    host::CloseDisplay(display_);
  }
  display_ = host::kNone;
  canvas_.reset();
}

}  // namespace bellevue::gimp
