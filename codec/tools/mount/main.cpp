// The program behind `bellevue mount`. It is apart so that the command line needs no FUSE.
#include <malloc.h>
#include <sys/file.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "arguments/values.h"
#include "commands/request.h"
#include "io/failure.h"
#include "io/text.h"
#include "mount/operations.h"
#include "system/process.h"

namespace bellevue::tools {
namespace {

using namespace std::chrono_literals;

constexpr const char* kHelp = R"(Shows a converted folder as it was, to any program.

Usage: bellevue mount [OPTIONS] STORE VIEW
       fusermount3 -u VIEW

  --foreground     Stay, and print what goes wrong
  --read-only      Allow no change
  --allow-other    Let other users in, as far as the store's rights do
  --memory BYTES   For coding and for decoded files (default: 256M)
  --delay MS       Wait so long before compressing a TGA (default: 1000)
  --log FILE       Add what goes wrong to FILE, and not to the system's log)";

struct MountRequest {
  std::vector<std::string> paths;
  bool foreground = false;
  bool read_only = false;
  bool allow_other = false;
  uint64_t memory = 256'000'000;
  std::chrono::milliseconds delay = 1s;
  std::string log;
};

// Nothing if it asks for help.
std::optional<MountRequest> ParseMount(const std::vector<std::string>& arguments) {
  MountRequest request;
  for (auto next = arguments.begin(); next != arguments.end();) {
    const std::string& word = *next++;
    const std::string flag = word.substr(0, word.find('='));
    const auto value = [&] {
      if (flag == word && next == arguments.end()) {
        throw UsageError(flag + " needs a value");
      }
      return flag == word ? *next++ : word.substr(flag.size() + 1);
    };
    if (word == "--help" || word == "-h") {
      return std::nullopt;
    }
    if (word == "--foreground") {
      request.foreground = true;
    } else if (word == "--read-only") {
      request.read_only = true;
    } else if (word == "--allow-other") {
      request.allow_other = true;
    } else if (flag == "--memory") {
      request.memory = ParseAmount(value());
    } else if (flag == "--delay") {
      request.delay = std::chrono::milliseconds(ParseWhole(value(), 0, INT32_MAX));
    } else if (flag == "--log") {
      request.log = value();
    } else if (word.starts_with('-')) {
      throw UsageError("there is no option " + word);
    } else {
      request.paths.push_back(word);
    }
  }
  if (request.paths.size() != 2) {
    throw UsageError("name the store and the folder for its view");
  }
  return request;
}

Path RealFolder(const std::string& name) {
  return Attempt(name, [&] {
    Path path = std::filesystem::canonical(name);
    if (!std::filesystem::is_directory(path)) {
      ThrowErrno(ENOTDIR);
    }
    return path;
  });
}

// Two mounts would each compress what the other has open. One that has just been unmounted may
// still be at work.
Descriptor LockStore(const Descriptor& store) {
  Descriptor lock = store.Reopen(O_RDONLY);
  for (int tries = 0; flock(lock.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
    if (++tries == 500) {
      throw Failure("another mount is writing to this store; end it, or add --read-only");
    }
    std::this_thread::sleep_for(20ms);
  }
  return lock;
}

void Negotiate(void* /*mount*/, fuse_conn_info* connection) {
  connection->want |= connection->capable & (FUSE_CAP_POSIX_ACL | FUSE_CAP_DONT_MASK);
  // The kernel then asks for these changes as for any other.
  connection->want &= ~(FUSE_CAP_ATOMIC_O_TRUNC | FUSE_CAP_HANDLE_KILLPRIV);
}

using Session = std::unique_ptr<fuse_session, decltype(&fuse_session_destroy)>;

Session StartSession(const MountRequest& request, const Path& store, Mount& mount) {
  fuse_lowlevel_ops operations{};
  operations.init = Negotiate;
  AddFileOperations(operations);
  AddNameOperations(operations);
  AddStatusOperations(operations);
  std::string program = "bellevue-mount";
  std::string options = "-odefault_permissions,subtype=bellevue,fsname=" +
                        Join(Split(Join(Split(store.string(), '\\'), "\\\\"), ','), "\\,") +
                        (request.read_only ? ",ro" : "") +
                        (request.allow_other ? ",allow_other" : "");
  std::array words = {program.data(), options.data()};
  fuse_args arguments{static_cast<int>(words.size()), words.data(), 0};
  Session session(fuse_session_new(&arguments, &operations, sizeof(operations), &mount),
                  fuse_session_destroy);
  fuse_opt_free_args(&arguments);
  return session;
}

void PrepareProcess() {
  // Every file that the kernel knows of takes a descriptor.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
  std::signal(SIGXFSZ, SIG_IGN);
  umask(0);
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 2);  // Or else each thread keeps the memory of its largest image.
#endif
}

int RunMount(const MountRequest& request) {
  const Path store = RealFolder(request.paths[0]);
  const Path view = RealFolder(request.paths[1]);
  if (const auto [in_store, in_view] = std::ranges::mismatch(store, view);
      in_store == store.end() || in_view == view.end()) {
    throw Failure("neither of the store and the view may lie in the other");
  }
  const Descriptor log = Attempt(request.log, [&] {
    constexpr int kFlags = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
    return Descriptor(request.log.empty() ? -1 : OrErrno(open(request.log.c_str(), kFlags, 0666)));
  });
  PrepareProcess();
  Descriptor lock;  // It outlives the compressor.
  Mount mount(store, request.memory);
  if (!request.read_only) {
    lock = LockStore(mount.tree.root().file);
  }
  const Session session = StartSession(request, store, mount);
  if (!session || fuse_set_signal_handlers(session.get()) != 0 ||
      fuse_session_mount(session.get(), view.c_str()) != 0) {
    throw Failure(
        std::string("cannot mount: it needs /dev/fuse, and fusermount3 from the package fuse3") +
        (request.allow_other ? ", and user_allow_other in /etc/fuse.conf" : ""));
  }
  fuse_daemonize(request.foreground ? 1 : 0);
  if (log.is_open()) {
    dup2(log.number(), STDERR_FILENO);
  }
  logs_to_system = !request.foreground && !log.is_open();
  mount.compressor.emplace(mount.tree, mount.budget, request.delay);

  constexpr unsigned kIdleThreads = 16;
  fuse_loop_config threads{0, kIdleThreads};
  const int result = fuse_session_loop_mt(session.get(), &threads);
  fuse_session_unmount(session.get());
  fuse_remove_signal_handlers(session.get());
  return result < 0 ? kExitFailure : kExitSuccess;
}

}  // namespace
}  // namespace bellevue::tools

int main(int argc, char** argv) {
  using namespace bellevue::tools;
  try {
    const std::optional<MountRequest> request = ParseMount(StartProgram(argc, argv));
    if (!request) {
      PrintLine(kHelp);
    }
    return request ? RunMount(*request) : kExitSuccess;
  } catch (const UsageError& error) {
    PrintProblem(error.what());
    PrintProblem("see `bellevue mount --help`");
    return kExitUsage;
  } catch (const std::exception&) {
    PrintProblem(CurrentFailure());
    return kExitFailure;
  }
}
