#include <optional>
#include <string_view>

#include "commands/commands.h"
#include "commands/plan.h"
#include "commands/report.h"
#include "formats/bellevue_file.h"
#include "formats/format.h"
#include "formats/tga_record/record.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

struct Facts {
  std::string path;
  Format format;
  uint64_t bytes;
  Image image;
  Metadata metadata;
  bool has_original;
  std::optional<Header> header;  // Of a Bellevue file.
};

Facts Examine(const std::string& path, const ReadOptions& options, Notes& notes) {
  SourceImage source(path, options, notes);
  std::optional<Header> header;
  if (source.format == Format::kBellevue) {
    header = ReadHeader(source.file);
  }
  return {path,
          source.format,
          source.file.Size(),
          source.reader->image(),
          source.reader->metadata(),
          source.reader->metadata().FindAttachment(kTgaRecordName) != nullptr,
          header};
}

std::string Boolean(bool value) { return value ? "true" : "false"; }

// The options of the file's profile, by name.
Table SettingValues(const Settings& settings, bool json) {
  Table values;
  for (const bellevue_option* option : Options()) {
    // The version is shown with the format.
    if ((option->profile >= 0 && option->profile != settings.profile) ||
        std::string_view(option->name) == "format_version") {
      continue;
    }
    const int32_t value = settings.Get(option->name);
    std::string text = std::to_string(value);
    if (option->kind == BELLEVUE_OPTION_SWITCH) {
      text = Boolean(value != 0);
    } else if (option->kind == BELLEVUE_OPTION_CHOICE) {
      text = json ? QuoteForJson(option->choices[value]) : option->choices[value];
    }
    values.emplace_back(option->name, text);
  }
  return values;
}

void PrintJson(const Facts& facts) {
  const Metadata& metadata = facts.metadata;
  Table members = {{"file", QuoteForJson(facts.path)},
                   {"format", QuoteForJson(Lowercase(FormatName(facts.format)))},
                   {"bytes", std::to_string(facts.bytes)},
                   {"width", std::to_string(facts.image.width)},
                   {"height", std::to_string(facts.image.height)},
                   {"channels", std::to_string(facts.image.channels)},
                   {"bits", std::to_string(facts.image.bits)},
                   {"premultiplied", Boolean(facts.image.premultiplied != 0)}};
  if (facts.header) {
    members.emplace_back("format_version", std::to_string(facts.header->format_version));
    members.emplace_back("lossless", Boolean(facts.header->settings.lossless()));
    members.emplace_back("original_tga", Boolean(facts.has_original));
    const Table settings = SettingValues(facts.header->settings, /*json=*/true);
    members.insert(members.end(), settings.begin(), settings.end());
  }
  // A list, since a key may come twice.
  std::vector<std::string> texts;
  for (const auto& [key, value] : metadata.texts) {
    texts.push_back(JsonObject({{"key", QuoteForJson(key)}, {"value", QuoteForJson(value)}}));
  }
  members.insert(
      members.end(),
      {{"color_space", metadata.color_space.empty() ? "null" : QuoteForJson(metadata.color_space)},
       {"orientation", metadata.orientation == 0 ? "null" : std::to_string(metadata.orientation)},
       {"icc_bytes", std::to_string(metadata.icc.size())},
       {"exif_bytes", std::to_string(metadata.exif.size())},
       {"xmp_bytes", std::to_string(metadata.xmp.size())},
       {"texts", "[" + Join(texts, ", ") + "]"}});
  PrintLine(JsonObject(members));
}

void PrintText(const Facts& facts) {
  const Metadata& metadata = facts.metadata;
  const double pixels = static_cast<double>(facts.image.width) * facts.image.height;
  Table table = {{"Format", FormatName(facts.format)},
                 {"Image", DescribeImage(facts.image)},
                 {"Size", Count(facts.bytes, "byte") + ", " +
                              FormatFixed(8 * static_cast<double>(facts.bytes) / pixels, 2) +
                              " bits a pixel"}};
  if (facts.header) {
    table.front().second += ", version " + std::to_string(facts.header->format_version) +
                            (facts.header->settings.lossless() ? ", lossless" : ", lossy");
    std::vector<std::string> settings;
    for (const auto& [name, value] : SettingValues(facts.header->settings, /*json=*/false)) {
      // The quality of a file with a largest error only tells older programs that it is lossy.
      const bool idle = name == (facts.header->settings.max_error != 0 ? "quality" : "max_error");
      if (value != "false" && !idle) {
        settings.push_back(Join(Split(name, '_'), " ") + (value == "true" ? "" : " " + value));
      }
    }
    table.emplace_back("Settings", Join(settings, ", "));
  }
  const auto add_if = [&table](bool present, const char* label, const std::string& value) {
    if (present) {
      table.emplace_back(label, value);
    }
  };
  add_if(facts.has_original, "Original TGA", "kept; decode --original gives it back");
  add_if(!metadata.color_space.empty(), "Colour space", metadata.color_space);
  add_if(metadata.orientation != 0, "Orientation", std::to_string(metadata.orientation));
  add_if(!metadata.icc.empty(), "ICC profile", Count(metadata.icc.size(), "byte"));
  add_if(!metadata.exif.empty(), "Exif", Count(metadata.exif.size(), "byte"));
  add_if(!metadata.xmp.empty(), "XMP", Count(metadata.xmp.size(), "byte"));
  PrintLine(EscapeForTerminal(facts.path));
  PrintTable(table, "  ");
  if (!metadata.texts.empty()) {
    PrintLine("  Text:");
    PrintTable(metadata.texts, "    ");
  }
}

}  // namespace

int RunInfo(const Request& request) {
  int status = kExitSuccess;
  for (const Job& job : MakePlan(request).jobs) {
    try {
      job.ThrowIfRefused();
      Notes notes;
      const Facts facts = Examine(job.input, request.read, notes);
      PrintNotes(job.input, notes, request.quiet);
      (request.json ? PrintJson : PrintText)(facts);
    } catch (...) {
      PrintProblem(job.input, CurrentFailure());
      status = kExitFailure;
    }
  }
  return status;
}

}  // namespace bellevue::tools
