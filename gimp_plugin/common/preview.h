// Works out the file size, and shows the decoded image, while a dialog stays responsive.
//
// The codec runs on a thread. libgimp must not, so pixels move to and from GIMP a band at a time
// between the dialog's events. The preview is an image of its own: even with undo frozen, a layer
// on the open image would mark that as changed.
#ifndef BELLEVUE_GIMP_PREVIEW_H_
#define BELLEVUE_GIMP_PREVIEW_H_

#include <bellevue/bellevue.hpp>

#include <atomic>
#include <cstdint>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "common/choices.h"
#include "common/flat_image.h"
#include "common/new_image.h"
#include "host.h"

namespace bellevue::gimp {

class Preview {
 public:
  // Receives the file size in words, or what went wrong.
  using Report = std::function<void(const std::string&)>;

  Preview(const FlatImage& flat, Report report);
  Preview(const Preview&) = delete;
  Preview& operator=(const Preview&) = delete;
  ~Preview();

  // Drops the work in hand and starts again.
  void Request(const Choices& choices, bool on_canvas);

 private:
  enum class Stage { kStopping, kReading, kCoding, kShowing, kDone };
  struct Coded {
    uint64_t file_size = 0;
    std::vector<uint8_t> pixels;
  };

  static gboolean OnTimer(gpointer preview);
  void Step();
  void Begin();
  void ReadBand();
  void StartCoding();
  void FinishCoding();
  void ShowBand();
  void CloseCanvas();
  [[nodiscard]] bool IsCoding() const;

  const FlatImage& flat_;
  Report report_;
  Metadata metadata_;
  Choices choices_;
  bool on_canvas_ = false;
  Stage stage_ = Stage::kDone;
  guint timer_ = 0;

  Encoding encoding_;
  std::vector<uint8_t> source_;  // The thread reads it.
  uint32_t rows_read_ = 0;

  std::atomic<bool> cancelled_ = false;
  std::future<Coded> job_;

  std::vector<uint8_t> decoded_;
  uint32_t rows_shown_ = 0;
  std::optional<NewImage> canvas_;
  host::Display display_ = host::kNone;
};

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_PREVIEW_H_
