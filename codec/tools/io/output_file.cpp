#include "io/output_file.h"

#include "io/failure.h"

namespace bellevue::tools {
namespace {

FileReplacement StartOutput(const std::string& path, const OutputFile::Options& options) {
  if (path == "-") {
    return {"standard output", Attempt("cannot write standard output", File::StandardOutput)};
  }
  return {path, FileReplacement::Options{.heeds_protection = false,
                                         .waits_for_disk = options.replaces_original,
                                         .may_copy_in = !options.replaces_original,
                                         .times = options.times,
                                         .model = options.model}};
}

std::optional<FileStatus> Identify(const std::string& path, File (*standard_stream)()) {
  try {
    return path == "-" ? standard_stream().Status() : StatusOf(path);
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

}  // namespace

OutputFile::OutputFile(const std::string& path, const Options& options)
    : file_(StartOutput(path, options)) {
  if (is_direct() && options.replaces_original) {
    throw Failure("it stands for a file that is already open, which cannot be replaced");
  }
  if (file_.IsTerminal()) {
    throw Failure("an image is not written to a terminal; redirect the output or name a file");
  }
}

std::unique_ptr<OutputFile> OutputFile::Scratch() {
  return std::make_unique<OutputFile>("a file in TMPDIR",
                                      Attempt("cannot make a file in TMPDIR", File::CreateScratch));
}

InputFile OutputFile::ReadBack() {
  return Attempt("cannot read the result back", [this] { return InputFile(file_.ReadBack()); });
}

bool IsSameFile(const std::string& input, const std::string& output) {
  const std::optional<FileStatus> in = Identify(input, File::StandardInput);
  const std::optional<FileStatus> out = Identify(output, File::StandardOutput);
  return in && out && in->kind == FileStatus::kRegular && in->IsSameFileAs(*out);
}

}  // namespace bellevue::tools
