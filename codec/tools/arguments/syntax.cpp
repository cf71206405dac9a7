#include "arguments/syntax.h"

#include <array>
#include <cmath>

#include "arguments/values.h"
#include "io/failure.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

using Text = const std::string&;
using Choices = std::vector<std::string>;

constexpr uint64_t kMaxThreads = 1024;

Flag Switch(Text name, Text help, bool Request::*field, char letter = 0) {
  return {name, "",
          help, [field](Request& request, Text value) { request.*field = value == "1"; },
          {},   letter};
}

Flag Choice(Text name, const Choices& choices, Text help, void (*apply)(Request&, size_t index)) {
  return {name, Join(choices, "|"), help,
          [=](Request& request, Text value) { apply(request, ParseChoice(value, choices)); },
          choices};
}

Flag FormatFlag(const Choices& choices, Text help) {
  return {
      "format", Join(choices, "|"), help,
      [=](Request& request, Text value) { request.format = choices[ParseChoice(value, choices)]; },
      choices};
}

Flag PathFlag(Text name, Text kind, Text help, std::string Request::*field, char letter = 0) {
  const auto apply = [field](Request& request, Text value) {
    if (value.empty() || value == "-") {
      throw UsageError("a name");
    }
    request.*field = value;
  };
  return {name, kind, help, apply, {}, letter};
}

Flag ChannelList(Text name, Text help, std::string& (*field)(Request&)) {
  return {name, "NAMES", help, [field](Request& request, Text value) {
            if (value.empty()) {
              throw UsageError("names of channels or layers, with commas between");
            }
            field(request) = value;
          }};
}

Flag ChannelsFlag() {
  return ChannelList("channels",
                     "Take only these channels or layers, such as R,G,B or diffuse or light*.",
                     [](Request& request) -> std::string& { return request.read.channels; });
}

Flag CodecFlag(const bellevue_option* option) {
  Flag flag{FlagName(*option), "", option->help, nullptr, {}, option->article_flag};
  if (option->kind == BELLEVUE_OPTION_CHOICE) {
    flag.choices.assign(option->choices, option->choices + option->maximum + 1);
    flag.value_name = Join(flag.choices, "|");
    flag.help += " Default: " + flag.choices[option->default_value] + ".";
  } else if (option->kind == BELLEVUE_OPTION_INTEGER) {
    flag.value_name = std::to_string(option->minimum) + ".." + std::to_string(option->maximum);
    flag.help += " Default: " + std::to_string(option->default_value) + ".";
  }
  flag.apply = [option, choices = flag.choices](Request& request, Text value) {
    const uint64_t number = choices.empty() ? ParseWhole(value, option->minimum, option->maximum)
                                            : ParseChoice(value, choices);
    request.settings.Set(option->name, static_cast<int32_t>(number));
    request.given_options.push_back(option);
  };
  return flag;
}

FlagGroup CodecFlags(int32_t profile) {
  const bool classic = profile == BELLEVUE_PROFILE_CLASSIC;
  FlagGroup group{classic ? "Classic profile (any of these selects it)" : "Compression", {}};
  for (const bellevue_option* option : Options()) {
    if ((option->profile == BELLEVUE_PROFILE_CLASSIC) == classic) {
      group.flags.push_back(CodecFlag(option));
    }
  }
  if (!classic) {
    group.flags.push_back(ChannelList(
        "lossy-channels", "Apply the quality to these channels or layers too, such as Z,Normal.",
        [](Request& request) -> std::string& { return request.lossy_channels; }));
    group.flags.push_back(
        ChannelList("exact-channels", "Keep these channels or layers exact, whatever the quality.",
                    [](Request& request) -> std::string& { return request.exact_channels; }));
    group.flags.push_back(
        {"target-size", "BYTES",
         "Use the best quality whose file is no larger, such as 200k or 1MiB.",
         [](Request& request, Text value) { request.target_size = ParseAmount(value); }});
    group.flags.push_back(
        {"target-psnr", "DB", "Use the lowest quality that reaches this luma PSNR.",
         [](Request& request, Text value) { request.target_psnr = ParsePositive(value); }});
  }
  return group;
}

void ParseRegion(Request& request, Text value) {
  const std::vector<std::string> parts = Split(value, ',');
  const std::array fields = {&request.view.x, &request.view.y, &request.view.width,
                             &request.view.height};
  try {
    if (parts.size() != fields.size()) {
      throw UsageError("four numbers");
    }
    for (size_t i = 0; i < fields.size(); ++i) {
      *fields.at(i) = ParseWhole(parts[i], i < 2 ? 0 : 1, BELLEVUE_MAX_SIDE);
    }
  } catch (const UsageError&) {
    throw UsageError("X,Y,W,H: four whole numbers up to 65535, with W and H above 0");
  }
}

void ParseExposure(Request& request, Text value) {
  constexpr double kMostStops = 64;
  const std::optional<double> stops =
      ParseNumber(value.substr(value.starts_with('+') && !value.starts_with("+-") ? 1 : 0));
  if (!stops || std::abs(*stops) > kMostStops) {
    throw UsageError("a number from -64 to 64");
  }
  request.exposure = static_cast<float>(*stops);
}

FlagGroup DecodingFlags() {
  return {
      "Decoding",
      {FormatFlag({"tga", "png", "ppm", "pgm", "pam", "exr"},
                  "The format to write, instead of the one that the output's name gives."),
       Choice("scale", {"1", "2", "4", "8", "16", "32"}, "Divide the width and height by this.",
              [](Request& request, size_t index) { request.view.scale = 1U << index; }),
       {"fit", "PIXELS",
        "Use the smallest scale that leaves no side longer than this. Any format but OpenEXR gets "
        "the main picture.",
        [](Request& request, Text value) {
          request.fit = ParseWhole(value, 1, BELLEVUE_MAX_SIDE);
        }},
       {"region", "X,Y,W,H",
        "Decode this rectangle only, in pixels of the scaled image from its top left.",
        ParseRegion},
       Switch(
           "display-window",
           "Pad or crop the image to its display window, to which --fit and --region then refer.",
           &Request::display_window),
       Switch("weigh-alpha",
              "Keep hidden colour from tinting the edges of a reduced image. Slower.",
              &Request::weigh_alpha),
       Switch("srgb", "Convert colour from its own curve and primaries to sRGB, for viewing.",
              &Request::srgb),
       {"exposure", "STOPS",
        "Brighten by this many stops, or darken if it is negative. Without --srgb it scales the "
        "samples.",
        ParseExposure},
       Switch("rle", "Write TGA with run-length coding.", &Request::run_length),
       Switch("original", "Give back the TGA that was encoded, byte for byte.", &Request::original),
       Switch("salvage", "Write what survives of a damaged file, list the rest, and exit with 1.",
              &Request::salvage)}};
}

Flag AlphaFlag() {
  return Choice(
      "alpha", {"auto", "keep", "ignore"},
      "Keep the stored alpha as it is, or drop it. With auto, a TGA whose undeclared alpha is 0 "
      "everywhere is opaque, a TGA is written with straight alpha, and OpenEXR premultiplied.",
      [](Request& request, size_t index) { request.read.alpha = static_cast<AlphaPolicy>(index); });
}

FlagGroup ImageFlags() {
  return {
      "Image",
      {AlphaFlag(),
       ChannelsFlag(),
       Choice("bits", {"8", "16"}, "Convert the samples to this depth. Half and float are clipped.",
              [](Request& request, size_t index) { request.bits = 8U << index; }),
       {"strip", "",
        "Leave out the ICC profile, Exif, XMP, text, the record of the original TGA and other "
        "metadata.",
        [](Request& request, Text value) { request.read.strip_metadata = value == "1"; }},
       Switch("strict", "Fail where a note or a warning would say that something is lost.",
              &Request::strict)}};
}

Flag PatternFlag(Text name, Text help, std::vector<std::string> Selection::*field) {
  const auto apply = [field](Request& request, Text value) {
    if (value.empty()) {
      throw UsageError("a pattern such as '*.tga'");
    }
    (request.selection.*field).push_back(value);
  };
  return {name, "PATTERN", help, apply, {}, 0, /*repeats=*/true};
}

FlagGroup SelectionFlags() {
  return {"Choosing files",
          {PatternFlag("include",
                       "Take only the files that this names, such as '*_norm.tga' or ui/icons. It "
                       "can be repeated.",
                       &Selection::included),
           PatternFlag("exclude",
                       "Leave out the files that this names. It can be repeated, and outranks "
                       "--include.",
                       &Selection::excluded),
           PathFlag("report", "FILE", "Write what became of each file, as one JSON object a line.",
                    &Request::report_path)},
          /*shapes_output=*/false};
}

void ParseSaving(Request& request, Text value) {
  request.min_saving = ParseNumber(value.substr(0, value.size() - (value.ends_with('%') ? 1 : 0)));
  if (!request.min_saving || *request.min_saving < 0 || *request.min_saving > 100) {
    throw UsageError("a percentage from 0 to 100");
  }
}

FlagGroup ReplacingFlags() {
  return {"What to encode",
          {{"min-saving", "PERCENT",
            "Keep a file as it is unless it shrinks by this much. An output folder gets a copy.",
            ParseSaving},
           Switch("recompress",
                  "With --in-place, encode Bellevue files anew too, and keep their records. Lossy "
                  "ones need a lower --quality or --target-size than they have.",
                  &Request::recompress)}};
}

FlagGroup BatchFlags() {
  return {
      "Many files",
      {PathFlag("output-dir", "FOLDER",
                "Write the outputs into this folder, which is made if need be.",
                &Request::output_folder, 'o'),
       Switch(
           "in-place",
           "Replace each TGA, once its result has been checked. Decoding gives the original back. "
           "PNG and OpenEXR files that --include names become NAME.png.btga and NAME.exr.btga if "
           "they shrink and lose nothing; their pixels and attributes come back, not their bytes.",
           &Request::in_place),
       Switch("dry-run", "Change nothing, and tell what would be saved, skipped and refused.",
              &Request::dry_run),
       Switch("resume", "Keep the outputs whose input and options have not changed.",
              &Request::resume),
       Switch("keep-times", "Give each output its input's modification and access times.",
              &Request::keep_times)},
      /*shapes_output=*/false};
}

FlagGroup GeneralFlags() {
  const bellevue_limits defaults = Context().limits;
  const auto limit = [&defaults](Text name, Text unit, Text what,
                                 uint64_t bellevue_limits::*field) {
    const auto apply = [field](Request& request, Text value) {
      request.read.context.limits.*field = field == &bellevue_limits::max_side
                                               ? ParseWhole(value, 1, BELLEVUE_MAX_SIDE)
                                               : ParseAmount(value);
    };
    return Flag{
        name, unit,
        "Refuse an image with " + what + ". Default: " + std::to_string(defaults.*field) + ".",
        apply};
  };
  return {"General",
          {{"threads", "N",
            "Use at most this many threads. Default: 0, one for each core that it may use.",
            [](Request& request, Text value) {
              request.read.context.threads =
                  static_cast<int32_t>(ParseWhole(value, 0, kMaxThreads));
            }},
           Choice("simd", {"best", "portable", "sse4", "avx2", "avx512"},
                  "The widest vector instructions to use. The results are the same.",
                  [](Request& request, size_t index) {
                    request.read.context.simd = static_cast<int32_t>(index);
                  }),
           limit("max-pixels", "N", "more pixels", &bellevue_limits::max_pixels),
           limit("max-side", "N", "a longer side", &bellevue_limits::max_side),
           limit("max-metadata", "BYTES", "more metadata", &bellevue_limits::max_metadata_bytes),
           Switch("quiet", "Print only warnings and errors.", &Request::quiet)},
          /*shapes_output=*/false};
}

std::vector<std::string> ConversionUsages(Text name) {
  return {"bellevue " + name + " [OPTIONS] INPUT OUTPUT",
          "bellevue " + name + " [OPTIONS] FILE_OR_FOLDER... OUTPUT_FOLDER",
          "bellevue " + name + " [OPTIONS] --in-place FILE_OR_FOLDER..."};
}

Syntax EncodeSyntax() {
  const FlagGroup naming{
      "Output names",
      {FormatFlag({"tga", "btga"}, "The extension of the outputs in a folder. Default: tga.")}};
  return {Command::kEncode,
          "Compress TGA, PNG, PPM, PGM, PBM, PAM and OpenEXR images, losslessly by default.",
          ConversionUsages("encode"),
          {CodecFlags(BELLEVUE_PROFILE_MODERN), CodecFlags(BELLEVUE_PROFILE_CLASSIC), ImageFlags(),
           BatchFlags(), SelectionFlags(), ReplacingFlags(), naming, GeneralFlags()},
          {{"bellevue encode photo.png photo.tga", "lossless"},
           {"bellevue encode photo.png photo.tga --quality 85", "lossy"},
           {"bellevue encode photo.png photo.tga --target-size 200k", "the best that fits"},
           {"bellevue encode shot.exr shot.btga --quality 90", "only colour is lossy"},
           {"bellevue encode textures packed --resume", "a folder tree"},
           {"bellevue encode textures --in-place", "replace its TGAs"}}};
}

Syntax DecodeSyntax() {
  return {Command::kDecode,
          "Turn Bellevue files into ordinary TGA, PNG, PPM, PGM, PAM or OpenEXR images.",
          ConversionUsages("decode"),
          {DecodingFlags(), ImageFlags(), BatchFlags(), SelectionFlags(), GeneralFlags()},
          {{"bellevue decode photo.tga photo.png", "the name gives the format"},
           {"bellevue decode photo.tga small.png --scale 8", "an eighth of the size"},
           {"bellevue decode photo.tga part.png --region 64,32,256,256", "a rectangle"},
           {"bellevue decode photo.tga - --format ppm | cjpeg > photo.jpg", "into a pipe"},
           {"bellevue decode shot.btga depth.exr --channels Z", "one channel of many"},
           {"bellevue decode shot.btga look.png --fit 512 --bits 8 --srgb", "its main picture"},
           {"bellevue decode packed unpacked --format png", "a folder tree"},
           {"bellevue decode textures --in-place", "its TGAs as they were"}}};
}

Syntax CompareSyntax() {
  return {Command::kCompare,
          "Print the PSNR, the SSIM and the largest error between two images.",
          {"bellevue compare [OPTIONS] FIRST SECOND"},
          {{"Comparing",
            {PathFlag("diff", "FILE", "Write the absolute difference as a picture.",
                      &Request::difference_path),
             {"gain", "FACTOR", "Brighten the difference picture by this. Default: 8.",
              [](Request& request, Text value) { request.difference_gain = ParsePositive(value); }},
             Switch("json", "Print a JSON object.", &Request::json),
             ChannelsFlag(),
             AlphaFlag()}},
           GeneralFlags()},
          {{"bellevue compare photo.png photo.tga --diff errors.png", "what was lost, and where"}}};
}

Syntax ArticleSyntax() {
  FlagGroup decoding{"The article's decoding",
                     {Switch("decode", "Decode instead of encoding.", &Request::decode_flag, 'd')}};
  decoding.flags.push_back(DecodingFlags().flags.front());
  return {Command::kArticle,
          "Without a command, encode or decode one file with the flags of the 2013 article.",
          {"bellevue [OPTIONS] INPUT OUTPUT", "bellevue -d [OPTIONS] INPUT OUTPUT"},
          {CodecFlags(BELLEVUE_PROFILE_CLASSIC), decoding, ImageFlags(), GeneralFlags()},
          {{"bellevue -l 2 -q 4 -b -a -Z -z 1 in.tga out.tga", "the classic profile"},
           {"bellevue -d out.tga back.tga", "back to an ordinary TGA"}}};
}

}  // namespace

std::string CommandName(Command command) {
  constexpr std::array kNames = {"encode", "decode", "info", "verify", "compare", "", ""};
  return kNames.at(static_cast<size_t>(command));
}

std::string FlagName(const bellevue_option& option) { return Join(Split(option.name, '_'), "-"); }

Syntax SyntaxOf(Command command) {
  switch (command) {
    case Command::kEncode:
      return EncodeSyntax();
    case Command::kDecode:
      return DecodeSyntax();
    case Command::kInfo:
      return {
          command,
          "Show the size, settings and metadata of images.",
          {"bellevue info [OPTIONS] FILE_OR_FOLDER..."},
          {{"Showing",
            {Switch("json", "Print one JSON object for each file, one to a line.", &Request::json),
             AlphaFlag()}},
           GeneralFlags()},
          {{"bellevue info photo.tga", "for people"},
           {"bellevue info --json textures", "for scripts"}}};
    case Command::kVerify:
      return {command,
              "Check every byte of Bellevue files and report any damage.",
              {"bellevue verify [OPTIONS] FILE_OR_FOLDER..."},
              {SelectionFlags(), GeneralFlags()},
              {{"bellevue verify textures", "check a folder tree"}}};
    case Command::kCompare:
      return CompareSyntax();
    case Command::kPsnr:
      return {command,
              "Print the luma PSNR and the SSIM between two images.",
              {"psnr [OPTIONS] FIRST SECOND"},
              {{"Image", {AlphaFlag()}}, GeneralFlags()},
              {{"psnr photo.tga decoded.tga", "prints a line such as PSNR = 42.82 dB 0.978"}}};
    case Command::kArticle:
      break;
  }
  return ArticleSyntax();
}

}  // namespace bellevue::tools
