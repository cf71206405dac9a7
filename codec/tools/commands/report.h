// What the programs print.
#ifndef BELLEVUE_TOOLS_COMMANDS_REPORT_H_
#define BELLEVUE_TOOLS_COMMANDS_REPORT_H_

#include <string>
#include <utility>
#include <vector>

#include "formats/image_stream.h"

namespace bellevue::tools {

std::string DisplayName(const std::string& path);

// To standard output, as it is.
void PrintLine(const std::string& line);
// To standard error, escaped, after the name of the program.
void PrintProblem(const std::string& message);
void PrintProblem(const std::string& path, const std::string& message);
// Warnings are printed even if `quiet`.
void PrintNotes(const std::string& path, const Notes& notes, bool quiet);

// In a catch block: the cause as a sentence. Rethrows what concerns the whole run, not one file.
std::string CurrentFailure();

// Labels and values in two columns, escaped.
using Table = std::vector<std::pair<std::string, std::string>>;
void PrintTable(const Table& table, const std::string& indent);
// From keys and values that are JSON already.
std::string JsonObject(const Table& members);
// An array, from strings that are not quoted yet.
std::string JsonStrings(std::vector<std::string> strings);

// Such as "768x512, RGB, 8 bits".
std::string DescribeImage(const ImageReader& reader);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_REPORT_H_
