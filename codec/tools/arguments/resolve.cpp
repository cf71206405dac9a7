#include <algorithm>
#include <string_view>
#include <utility>

#include "arguments/parser.h"
#include "arguments/syntax.h"
#include "io/failure.h"
#include "io/text.h"
#include "system/files.h"

namespace bellevue::tools {
namespace {

void Reject(bool condition, const std::string& message) {
  if (condition) {
    throw UsageError(message);
  }
}

bool WasGiven(const Request& request, std::string_view name) {
  return std::ranges::count(request.given_options, name, &bellevue_option::name) != 0;
}

void ExpandWildcards(Request& request) {
  const bool writes = request.command == Command::kEncode || request.command == Command::kDecode ||
                      request.command == Command::kArticle;
  // Of two matches, the second would be overwritten.
  Reject(writes && !request.in_place && request.output_folder.empty() && !request.paths.empty() &&
             HasWildcards(request.paths.back()),
         "the output cannot have wildcards: use --output-dir or --in-place");
  for (const std::string& pattern : std::exchange(request.paths, {})) {
    const auto matches =
        Attempt("cannot match " + pattern, [&] { return MatchWildcards(pattern); });
    request.paths.insert(request.paths.end(), matches.begin(), matches.end());
  }
}

void ResolveArticleForm(Request& request) {
  const bool bare = request.given_options.empty() && !request.decode_flag;
  Reject(bare && request.paths.empty(),
         "a command is needed: encode, decode, info, verify or compare");
  if (bare && request.paths[0] != "-" && !StatusOf(request.paths[0]) &&
      !Path(request.paths[0]).has_extension()) {
    throw UsageError("\"" + request.paths[0] + "\" is neither a command nor a file");
  }
  Reject(request.paths.size() != 2,
         "without a command, one input and one output are needed; a command must come first");
  Reject(!request.decode_flag && !request.format.empty() && request.format != "tga",
         "--format needs -d");
  request.command = request.decode_flag ? Command::kDecode : Command::kEncode;
}

// An option of one profile selects it, so that no option is ignored in silence.
void ResolveProfile(Request& request) {
  const bellevue_option* chooser = bellevue_option_find("profile");
  std::string reason = WasGiven(request, "profile") ? "--profile" : "";
  for (const bellevue_option* option : request.given_options) {
    if (option->profile < 0) {
      continue;
    }
    const std::string flag =
        "--" + FlagName(*option) +
        (option->article_flag != 0 ? std::string{' ', '(', '-', option->article_flag, ')'} : "");
    if (reason.empty()) {
      request.settings.profile = option->profile;
      reason = flag;
    } else if (option->profile != request.settings.profile) {
      throw UsageError(
          Join({flag, "belongs to the", chooser->choices[option->profile], "profile, but", reason,
                "selects the", chooser->choices[request.settings.profile], "one"},
               " "));
    }
  }
}

// Elsewhere -q is a quality and -r means recursive. Here they are the article's, and have to stay
// so.
void WarnOfBorrowedFlags(Request& request) {
  const bool alone = std::ranges::none_of(request.given_options, [](const bellevue_option* option) {
    return option->profile == BELLEVUE_PROFILE_CLASSIC && option->article_flag != 'q' &&
           option->article_flag != 'r';
  });
  if (request.command != Command::kEncode || !alone || WasGiven(request, "profile")) {
    return;
  }
  if (WasGiven(request, "quantizer")) {
    const std::string step = std::to_string(request.settings.quantizer);
    request.warning = "-q " + step + " selects the classic profile with a quantizer of " + step +
                      ", where higher is worse; for a quality use --quality, or add --profile "
                      "classic if you meant this";
  } else if (WasGiven(request, "rgb")) {
    request.warning =
        "-r selects the classic profile, which is lossy; folders are searched without it, so leave "
        "it out, or add --profile classic if you meant this";
  }
}

void CheckConversion(const Request& request) {
  const bool target = request.target_size || request.target_psnr;
  const bool partial = request.view.scale > 1 || request.view.width != 0 || request.fit != 0 ||
                       request.display_window;
  const bool recolors = request.srgb || request.exposure != 0;
  Reject(request.target_size && request.target_psnr,
         "--target-size and --target-psnr cannot be used together");
  Reject(target && (WasGiven(request, "quality") || WasGiven(request, "quantizer")),
         "a target chooses the quality or the quantizer itself, so leave that out");
  Reject(target && request.settings.max_error != 0,
         "--max-error leaves a target nothing to choose");
  Reject(!request.lossy_channels.empty() && request.settings.quality == 100 &&
             request.settings.max_error == 0 && !target,
         "--lossy-channels needs a --quality below 100, --max-error or a target");
  Reject(!(request.lossy_channels + request.exact_channels).empty() &&
             request.settings.profile == BELLEVUE_PROFILE_CLASSIC,
         "the classic profile cannot take --lossy-channels or --exact-channels");
  Reject(request.fit != 0 && (request.view.scale != 0 || request.view.width != 0),
         "--fit cannot be used with --scale or --region");
  Reject(request.run_length && !request.format.empty() && request.format != "tga",
         "--rle is for TGA only");
  Reject(request.original &&
             (partial || request.run_length || request.salvage || request.bits != 0 || recolors ||
              !request.read.channels.empty() || request.read.strip_metadata ||
              request.read.alpha == AlphaPolicy::kIgnore ||
              (!request.format.empty() && request.format != "tga")),
         "--original gives the very TGA that was encoded, so no option can change its image or "
         "format");
  Reject(request.recompress && !request.in_place, "--recompress needs --in-place");
  if (request.in_place) {
    Reject(request.salvage,
           "--salvage cannot be used with --in-place, which would destroy the damaged file");
    Reject(!request.output_folder.empty(), "--in-place and --output-dir cannot be used together");
    Reject(recolors || !request.read.channels.empty(),
           "--in-place cannot be used with --channels, --srgb or --exposure");
    Reject(partial, "--in-place cannot be used with --scale, --fit, --region or --display-window");
    Reject(!request.format.empty() && request.format != "tga",
           "--in-place keeps the name, so it cannot be used with --format");
  }
}

}  // namespace

void ResolveRequest(Request& request) {
  ExpandWildcards(request);
  if (request.command == Command::kArticle) {
    ResolveArticleForm(request);
  }
  Reject(std::ranges::count(request.paths, "") != 0, "a file name is empty");
  if (request.command == Command::kCompare || request.command == Command::kPsnr) {
    Reject(request.paths.size() != 2, "two images are needed");
    Reject(request.paths[0] == "-" && request.paths[1] == "-",
           "only one of the images can be standard input");
    Reject(request.difference_gain && request.difference_path.empty(), "--gain needs --diff");
  }
  Reject(request.paths.empty(), "an input file or folder is needed");
  ResolveProfile(request);
  CheckConversion(request);
  WarnOfBorrowedFlags(request);
  request.read.converts_color = request.srgb;
}

}  // namespace bellevue::tools
