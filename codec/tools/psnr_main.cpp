#include "program.h"

int main(int argc, char** argv) {
  using namespace bellevue::tools;
  return RunProgram(Command::kPsnr, {argv + (argc > 0 ? 1 : 0), argv + argc});
}
