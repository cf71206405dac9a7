// Usage: bellevue_manual TEMPLATE_FOLDER OUTPUT_FOLDER
#include <cstdio>
#include <exception>

#include "io/output_file.h"
#include "io/text.h"
#include "manual/manual.h"

namespace bellevue::tools {
namespace {

void WriteAll(const std::string& templates, const std::string& folder) {
  const auto read = [&templates](const std::string& name) {
    InputFile file(templates + "/" + name);
    return std::string(AsText(file.View(0, file.Size())));
  };
  const auto write = [&folder](const std::string& name, const std::string& text) {
    OutputFile file(folder + "/" + name);
    file.Write(AsBytes(text));
    file.Commit();
  };
  write("bellevue.1", FillManPage(read("bellevue.1.in"), BellevueCommands()));
  write("psnr.1", FillManPage(read("psnr.1.in"), {Command::kPsnr}));
  write("bellevue.bash", BashCompletion());
  write("_bellevue", ZshCompletion());
  write("bellevue.fish", FishCompletion());
}

}  // namespace
}  // namespace bellevue::tools

int main(int argc, char** argv) {
  if (argc != 3) {
    return bellevue::tools::kExitUsage;
  }
  try {
    bellevue::tools::WriteAll(argv[1], argv[2]);
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s: %s\n", argv[0], error.what()));
    return bellevue::tools::kExitFailure;
  }
  return bellevue::tools::kExitSuccess;
}
