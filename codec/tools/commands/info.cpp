#include <bellevue/windows.hpp>

#include <array>
#include <optional>
#include <string_view>

#include "commands/commands.h"
#include "commands/plan.h"
#include "commands/report.h"
#include "formats/attribute_values.h"
#include "formats/bellevue_file.h"
#include "formats/format.h"
#include "formats/png_palette.h"
#include "formats/samples.h"
#include "formats/tga_record/record.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

constexpr std::array kRoleNames = {"", "colour", "alpha", "data"};

struct Facts {
  Facts(const std::string& file_path, const ReadOptions& options, Notes& notes)
      : path(file_path), source(file_path, options, notes), reader(*source.reader) {
    bytes = source.file.Size();
    attributes = ReadAttributes(reader.metadata());
    has_original = reader.metadata().FindAttachment(kTgaRecordName) != nullptr;
    if (source.format == Format::kBellevue) {
      settings = BellevueReader(source.file, options.context).settings();
    }
  }

  std::string path;
  SourceImage source;
  const ImageReader& reader;
  uint64_t bytes = 0;
  std::vector<Attribute> attributes;
  bool has_original = false;
  std::optional<Settings> settings;  // Of a Bellevue file.
};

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

std::string JsonOfWindow(const Window& window) {
  return "[" +
         Join({std::to_string(window.x), std::to_string(window.y), std::to_string(window.width),
               std::to_string(window.height)},
              ", ") +
         "]";
}

std::string JsonOfChannels(const Frame& frame) {
  std::vector<std::string> objects;
  objects.reserve(frame.channels.size());
  for (const Channel& channel : frame.channels) {
    objects.push_back(JsonObject({{"name", QuoteForJson(channel.name)},
                                  {"type", QuoteForJson(TypeName(channel.type))},
                                  {"role", QuoteForJson(kRoleNames.at(channel.role))}}));
  }
  return "[" + Join(objects, ", ") + "]";
}

std::string JsonOfAttributes(const std::vector<Attribute>& attributes) {
  std::vector<std::string> objects;
  for (const Attribute& attribute : attributes) {
    std::vector<std::string> values = ValueTexts(attribute);
    for (std::string& value : values) {
      // JSON has no infinity and no NaN.
      if (attribute.base == BELLEVUE_BASE_STRING || !ParseNumber(value)) {
        value = QuoteForJson(value);
      }
    }
    objects.push_back(JsonObject({{"name", QuoteForJson(attribute.name)},
                                  {"type", QuoteForJson(TypeText(attribute))},
                                  {"values", "[" + Join(values, ", ") + "]"}}));
  }
  return "[" + Join(objects, ", ") + "]";
}

void PrintJson(const Facts& facts) {
  const Metadata& metadata = facts.reader.metadata();
  const Frame& frame = facts.reader.frame();
  const Windows windows = WindowsOf(frame.width, frame.height, metadata);
  size_t bits = 0;
  for (const Channel& channel : frame.channels) {
    bits = std::max(bits, 8 * SampleBytes(channel.type));
  }
  Table members = {{"file", QuoteForJson(facts.path)},
                   {"format", QuoteForJson(Lowercase(FormatName(facts.source.format)))},
                   {"bytes", std::to_string(facts.bytes)},
                   {"width", std::to_string(frame.width)},
                   {"height", std::to_string(frame.height)},
                   {"channels", std::to_string(frame.channels.size())},
                   {"bits", std::to_string(bits)},
                   {"premultiplied", Boolean(frame.premultiplied)}};
  if (facts.settings) {
    members.emplace_back("format_version", std::to_string(facts.settings->format_version));
    members.emplace_back("lossless", Boolean(facts.settings->lossless()));
    members.emplace_back("original_tga", Boolean(facts.has_original));
    const Table settings = SettingValues(*facts.settings, /*json=*/true);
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
       {"texts", "[" + Join(texts, ", ") + "]"},
       {"channel_list", JsonOfChannels(frame)},
       {"data_window", JsonOfWindow(windows.data)},
       {"display_window", JsonOfWindow(windows.display)},
       {"attributes", JsonOfAttributes(facts.attributes)}});
  PrintLine(JsonObject(members));
}

void PrintSection(const char* title, const Table& table) {
  if (!table.empty()) {
    PrintLine(std::string("  ") + title + ":");
    PrintTable(table, "    ");
  }
}

void PrintLists(const Facts& facts) {
  Table channels;
  for (const Channel& channel : facts.reader.frame().channels) {
    channels.emplace_back(channel.name, TypeName(channel.type) + " " + kRoleNames.at(channel.role));
  }
  Table attributes;
  for (const Attribute& attribute : facts.attributes) {
    const std::string value = attribute.base == BELLEVUE_BASE_OPAQUE
                                  ? Count(attribute.value.size(), "byte")
                                  : Join(ValueTexts(attribute), ", ");
    attributes.emplace_back(attribute.name, value + " (" + TypeText(attribute) + ")");
  }
  PrintSection("Channels", facts.reader.image() ? Table() : channels);
  PrintSection("Text", facts.reader.metadata().texts);
  PrintSection("Attributes", attributes);
}

void PrintText(const Facts& facts) {
  const Metadata& metadata = facts.reader.metadata();
  const Frame& frame = facts.reader.frame();
  const double pixels = static_cast<double>(frame.width) * frame.height;
  Table table = {{"Format", FormatName(facts.source.format)},
                 {"Image", DescribeImage(facts.reader)},
                 {"Size", Count(facts.bytes, "byte") + ", " +
                              FormatFixed(8 * static_cast<double>(facts.bytes) / pixels, 2) +
                              " bits a pixel"}};
  if (facts.settings) {
    table.front().second += ", version " + std::to_string(facts.settings->format_version) +
                            (facts.settings->lossless() ? ", lossless" : ", lossy");
    std::vector<std::string> settings;
    for (const auto& [name, value] : SettingValues(*facts.settings, /*json=*/false)) {
      // The quality of a file with a largest error only tells older programs that it is lossy.
      const bool idle = name == (facts.settings->max_error != 0 ? "quality" : "max_error");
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
  add_if(metadata.FindAttachment(kPngPaletteName) != nullptr, "PNG palette", "kept");
  add_if(!metadata.color_space.empty(), "Colour space", metadata.color_space);
  add_if(metadata.orientation != 0, "Orientation", std::to_string(metadata.orientation));
  add_if(!metadata.icc.empty(), "ICC profile", Count(metadata.icc.size(), "byte"));
  add_if(!metadata.exif.empty(), "Exif", Count(metadata.exif.size(), "byte"));
  add_if(!metadata.xmp.empty(), "XMP", Count(metadata.xmp.size(), "byte"));
  PrintLine(EscapeForTerminal(facts.path));
  PrintTable(table, "  ");
  PrintLists(facts);
}

}  // namespace

int RunInfo(const Request& request) {
  int status = kExitSuccess;
  for (const Job& job : MakePlan(request).jobs) {
    try {
      job.ThrowIfRefused();
      Notes notes;
      const Facts facts(job.input, request.read, notes);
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
