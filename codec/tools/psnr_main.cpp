#include "program.h"
#include "system/process.h"

int main(int argc, char** argv) {
  using namespace bellevue::tools;
  return RunProgram(Command::kPsnr, StartProgram(argc, argv));
}
