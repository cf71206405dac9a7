#include "commands/report.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>

#include "io/failure.h"
#include "io/text.h"
#include "system/process.h"

namespace bellevue::tools {

std::string DisplayName(const std::string& path) { return path == "-" ? "standard input" : path; }

// The program checks standard output for errors as it ends.
void PrintLine(const std::string& line) {
  static_cast<void>(std::puts(line.c_str()));
  static_cast<void>(std::fflush(stdout));
}

void PrintProblem(const std::string& message) {
  const std::string line = EscapeForTerminal(ProgramName() + ": " + message);
  static_cast<void>(std::fputs((line + '\n').c_str(), stderr));
}

void PrintProblem(const std::string& path, const std::string& message) {
  PrintProblem(DisplayName(path) + ": " + message);
}

void PrintNotes(const std::string& path, const Notes& notes, bool quiet) {
  for (const auto& [text, warning] : notes.entries()) {
    if (warning || !quiet) {
      PrintProblem(path, (warning ? "warning: " : "note: ") + text);
    }
  }
  for (const std::string& text : quiet ? std::vector<std::string>() : notes.remarks()) {
    PrintProblem(path, text);
  }
}

std::string CurrentFailure() {
  CheckForStop();
  try {
    throw;
  } catch (const UsageError&) {
    throw;
  } catch (const std::bad_alloc&) {
    return "there is not enough memory";
  } catch (const Error& error) {
    const bool limit = error.status() == BELLEVUE_ERROR_LIMIT;
    return error.what() +
           std::string(limit ? " (see --max-pixels, --max-side, --max-metadata)" : "");
  } catch (const std::exception& error) {
    return error.what();
  }
}

void PrintTable(const Table& table, const std::string& indent) {
  constexpr size_t kLabelColumns = 16;
  for (const auto& [label, value] : table) {
    std::string line = EscapeForTerminal(label) + ": ";
    line.resize(std::max(line.size(), kLabelColumns), ' ');
    PrintLine(indent + line.append(EscapeForTerminal(value)));
  }
}

std::string JsonObject(const Table& members) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : members) {
    parts.push_back(QuoteForJson(key) + ": " + value);
  }
  return "{" + Join(parts, ", ") + "}";
}

std::string JsonStrings(std::vector<std::string> strings) {
  std::ranges::transform(strings, strings.begin(), QuoteForJson);
  return "[" + Join(strings, ", ") + "]";
}

std::string DescribeImage(const ImageReader& reader) {
  constexpr std::array kLayouts = {"grey", "grey+alpha", "RGB", "RGBA"};
  const Frame frame = reader.stored_frame();
  const std::optional<Image> image = reader.image();
  return std::to_string(frame.width) + "x" + std::to_string(frame.height) + ", " +
         (image ? kLayouts.at(image->channels - 1) : Count(frame.channels.size(), "channel")) +
         (frame.premultiplied && HasAlpha(frame) ? " (premultiplied)" : "") +
         (image ? ", " + std::to_string(image->bits) + " bits" : "");
}

}  // namespace bellevue::tools
