// Blender saves an image under its old name in whatever format is chosen, and some of its writers
// do not use OpenImageIO. All of them open the file with fopen, so in Blender that refuses to empty
// a Bellevue file. Python's own files do not come this way.

// Each function must keep its own name.
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "blender_process.h"

namespace {

// By the ID field, which is longer than a mere copy of its text.
bool IsBellevueFile(const char* path) {
  constexpr char kId[] = "BELLEVUE";
  constexpr size_t kIdOffset = 18;
  struct stat64 status {};
  if (stat64(path, &status) != 0 || !S_ISREG(status.st_mode)) {
    return false;
  }
  unsigned char head[kIdOffset + sizeof(kId)] = {};
  const int file = open64(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return false;
  }
  const bool whole = read(file, head, sizeof(head)) == sizeof(head);
  close(file);
  return whole && head[0] > sizeof(kId) && std::memcmp(head + kIdOffset, kId, sizeof(kId)) == 0;
}

using Open = FILE*(const char*, const char*);

FILE* GuardedOpen(const char* function, std::atomic<Open*>& original, const char* path,
                  const char* mode) {
  if (mode[0] == 'w' && bellevue::oiio::IsBlenderProcess() && IsBellevueFile(path)) {
    std::fprintf(stderr,
                 "Bellevue: Blender would write another format. \"%s\" is left as it is: save "
                 "under another name.\n",
                 path);
    errno = EPERM;
    return nullptr;
  }
  if (original == nullptr) {
    original = reinterpret_cast<Open*>(dlsym(RTLD_NEXT, function));
  }
  return original.load()(path, mode);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
extern "C" [[gnu::visibility("default")]] FILE* fopen(const char* path, const char* mode) {
  static std::atomic<Open*> original;
  return GuardedOpen("fopen", original, path, mode);
}

extern "C" [[gnu::visibility("default")]] FILE* fopen64(const char* path, const char* mode) {
  static std::atomic<Open*> original;
  return GuardedOpen("fopen64", original, path, mode);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
