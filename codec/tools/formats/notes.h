// What the user should know about a file that was converted all the same.
#ifndef BELLEVUE_TOOLS_FORMATS_NOTES_H_
#define BELLEVUE_TOOLS_FORMATS_NOTES_H_

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace bellevue::tools {

// --strict makes an error of every entry, but of no remark.
class Notes {
 public:
  struct Entry {
    std::string text;
    bool warning;
  };

  // Something has no place in the output, or had to be guessed. --quiet hides it.
  void Add(std::string text) { entries_.push_back({std::move(text), false}); }
  // Pixels or frames are lost. --quiet keeps it, and the summary counts it.
  void Warn(std::string text) { entries_.push_back({std::move(text), true}); }
  // What was done as the user asked. --quiet hides it.
  void Remark(std::string text) { remarks_.push_back(std::move(text)); }
  void Append(const Notes& other) {
    entries_.insert(entries_.end(), other.entries_.begin(), other.entries_.end());
  }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] bool has_warning() const { return std::ranges::any_of(entries_, &Entry::warning); }

 private:
  std::vector<Entry> entries_;
  std::vector<std::string> remarks_;
};

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_FORMATS_NOTES_H_
