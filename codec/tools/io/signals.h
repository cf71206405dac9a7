// Turns signals into exceptions, so that temporary files are removed on the way out.
#ifndef BELLEVUE_TOOLS_IO_SIGNALS_H_
#define BELLEVUE_TOOLS_IO_SIGNALS_H_

namespace bellevue::tools {

void CatchSignals();
bool StopRequested();
// Throws Interrupted once a signal has come.
void CheckForStop();
// If a signal has come, ends the process by it, so that a calling shell stops too.
void ExitIfStopped();

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_IO_SIGNALS_H_
