// What the programs ask of the operating system about themselves. With codec/support/system,
// this folder holds all that depends on the system: a port touches nothing else.
#ifndef BELLEVUE_TOOLS_SYSTEM_PROCESS_H_
#define BELLEVUE_TOOLS_SYSTEM_PROCESS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "io/failure.h"

namespace bellevue::tools {

// The first call of main. Returns the arguments after the program's name, which are in UTF-8 on
// Windows.
std::vector<std::string> StartProgram(int argc, char** argv);
std::string ProgramName();
// The cores that this process may use, which a scheduler or a container can restrict.
size_t CoreCount();
// Spares the jobs most of their page faults, before any thread starts. The first call counts.
void PrepareHeap(bool one_image);
bool StandardErrorIsTerminal();
// Loads the first of the modules that exists, by their paths from the program's folder, and gives
// one of its exports. Throws Failure if it cannot.
void* LoadFromModule(const std::vector<std::string>& paths, const char* name);

// Becomes another program of this one's folder. Returns only if there is none.
void TryToBecome(const std::string& program, const std::vector<std::string>& arguments);

// Turns signals into exceptions, so that temporary files are removed on the way out.
void CatchSignals();
bool StopRequested();
// Throws Interrupted once a signal has come.
inline void CheckForStop() {
  if (StopRequested()) {
    throw Interrupted();
  }
}
// If a signal has come, ends the process by it, so that a calling shell stops too.
void ExitIfStopped();

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_SYSTEM_PROCESS_H_
