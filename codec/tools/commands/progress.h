// A progress bar on standard error, if that is a terminal.
#ifndef BELLEVUE_TOOLS_COMMANDS_PROGRESS_H_
#define BELLEVUE_TOOLS_COMMANDS_PROGRESS_H_

#include <chrono>
#include <cstdio>
#include <string>

#include "system/process.h"

namespace bellevue::tools {

class ProgressBar {
 public:
  ProgressBar(size_t total, bool wanted)
      : total_(total), enabled_(wanted && total > 0 && StandardErrorIsTerminal()) {
    Show(0);
  }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Hide(); }

  void Show(size_t done) {
    const auto now = std::chrono::steady_clock::now();
    if (!enabled_ || (shown_columns_ != 0 && done < total_ && now - shown_at_ < kRedrawInterval)) {
      return;
    }
    const size_t filled = kBarColumns * done / total_;
    const std::string line = "[" + std::string(filled, '#') +
                             std::string(kBarColumns - filled, '-') + "] " + std::to_string(done) +
                             "/" + std::to_string(total_) + " files";
    static_cast<void>(std::fputs(('\r' + line).c_str(), stderr));
    shown_columns_ = line.size();
    shown_at_ = now;
  }

  // Makes room for a message.
  void Hide() {
    if (shown_columns_ != 0) {
      static_cast<void>(
          std::fputs(('\r' + std::string(shown_columns_, ' ') + '\r').c_str(), stderr));
      shown_columns_ = 0;
    }
  }

 private:
  static constexpr size_t kBarColumns = 30;
  static constexpr std::chrono::milliseconds kRedrawInterval{50};

  size_t total_;
  bool enabled_;
  size_t shown_columns_ = 0;
  std::chrono::steady_clock::time_point shown_at_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_PROGRESS_H_
