// What the command line asks for.
#ifndef BELLEVUE_TOOLS_COMMANDS_REQUEST_H_
#define BELLEVUE_TOOLS_COMMANDS_REQUEST_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "commands/selection.h"
#include "formats/image_stream.h"

namespace bellevue::tools {

// kArticle is `bellevue` without a command, and kPsnr the program of that name.
enum class Command : uint8_t { kEncode, kDecode, kInfo, kVerify, kCompare, kArticle, kPsnr };

struct Request {
  Request() { read.context.threads = 0; }

  Command command = Command::kArticle;
  std::vector<std::string> paths;
  ReadOptions read;
  // The flags given that can change an output, with their values.
  std::map<std::string, std::string> output_flags;
  std::string warning;  // About the flags themselves.

  // Encoding.
  Settings settings;
  std::vector<const bellevue_option*> given_options;
  std::optional<uint64_t> target_size;
  std::optional<double> target_psnr;
  std::string lossy_channels;
  std::string exact_channels;

  // Decoding.
  bool decode_flag = false;
  View view{0};
  uint32_t fit = 0;
  bool run_length = false;
  bool original = false;
  bool salvage = false;
  bool weigh_alpha = false;
  bool display_window = false;
  bool srgb = false;
  float exposure = 0;

  // Outputs.
  std::string format;
  uint32_t bits = 0;  // 0 keeps the depth.
  std::string output_folder;
  bool in_place = false;
  bool resume = false;
  bool keep_times = false;
  bool strict = false;
  bool dry_run = false;
  bool recompress = false;
  std::optional<double> min_saving;  // In per cent.
  Selection selection;

  // Reports.
  bool quiet = false;
  bool json = false;
  std::string report_path;
  std::string difference_path;
  std::optional<double> difference_gain;
};

constexpr int kExitSuccess = 0;
constexpr int kExitFailure = 1;
constexpr int kExitUsage = 2;

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_REQUEST_H_
