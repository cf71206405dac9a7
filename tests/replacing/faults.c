/* Preloaded into a host, it fails the calls on the files of one folder, or answers them as a
   network file system does. faults.py says how, through the shared file that BELLEVUE_FAULTS names.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum Rename {
  kLocal,
  kSmb,          /* Deletes a target that is open, and fails. */
  kSmbHeldOnce,  /* Another machine has it open, and closes it just after. */
  kSmbHeldOpen,  /* It keeps it open, so the name stays taken. */
  kSmbRefuses,   /* The same with a mended client, which deletes nothing. */
  kAnswerIsLost, /* Renames, and reports a failure. */
};

static struct Plan {
  int first, last; /* The numbers of the calls that fail, from 1. */
  int cause;       /* 0 kills the process. */
  int rename;
  int list_is_listed;
  int calls, renames; /* Counted here. */
  char program[64], folder[1024];
  char pause_at[32]; /* The process stops at the first such call. */
  char list[32];     /* The name of the server's access list, which a change of mode resets. */
  char failed[32];   /* Told from here: the first call that failed. */
} * plan;

static const char kStoredList[] = "user.server-list";

__attribute__((constructor)) static void ReadPlan(void) {
  const char* name = getenv("BELLEVUE_FAULTS");
  const long file = name ? syscall(SYS_openat, AT_FDCWD, name, O_RDWR) : -1;
  if (file >= 0) {
    struct Plan* shared = mmap(NULL, sizeof(*plan), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    syscall(SYS_close, file);
    plan = strcmp(shared->program, program_invocation_short_name) == 0 ? shared : NULL;
  }
}

static int IsOurs(const char* path) {
  return plan && plan->folder[0] && strncmp(path, plan->folder, strlen(plan->folder)) == 0;
}

static const char* PathOf(int file) {
  static _Thread_local char path[PATH_MAX];
  char link[32];
  snprintf(link, sizeof(link), "/proc/self/fd/%d", file);
  const int cause = errno;
  const long size = syscall(SYS_readlinkat, AT_FDCWD, link, path, sizeof(path) - 1);
  errno = cause;
  path[size < 0 ? 0 : size] = '\0';
  return path;
}

static int Fails(const char* call, const char* path) {
  static const char kOpenFiles[] = "/proc/self/fd/";
  const int by_number = strncmp(path, kOpenFiles, strlen(kOpenFiles)) == 0;
  char within[PATH_MAX + 1];
  snprintf(within, sizeof(within), "%s/", by_number ? PathOf(atoi(path + strlen(kOpenFiles))) : "");
  if (!IsOurs(by_number ? within : path)) {
    return 0;
  }
  if (strcmp(call, plan->pause_at) == 0) {
    plan->pause_at[0] = '\0';
    raise(SIGSTOP);
  }
  const int number = __atomic_add_fetch(&plan->calls, 1, __ATOMIC_RELAXED);
  if (number < plan->first || number > plan->last) {
    return 0;
  }
  if (number == plan->first) {
    snprintf(plan->failed, sizeof(plan->failed), "%s", call);
  }
  if (plan->cause == 0) {
    raise(SIGKILL);
  }
  errno = plan->cause;
  return 1;
}

static long Refuse(int cause) {
  errno = cause;
  return -1;
}

/* Defines the C library's function `name`, whatever its headers declare. */
#define DEFINE(type, name, parameters)         \
  type Faulty##name parameters __asm__(#name); \
  type Faulty##name parameters
#define REAL(name) ((__typeof__(&Faulty##name))dlsym(RTLD_NEXT, #name))
#define FAILING(type, name, parameters, arguments, path)                   \
  DEFINE(type, name, parameters) {                                         \
    /* NOLINTNEXTLINE(bugprone-macro-parentheses): they have their own. */ \
    return Fails(#name, path) ? -1 : REAL(name) arguments;                 \
  }
#define AND_64(type, name, parameters, arguments, path) \
  FAILING(type, name, parameters, arguments, path)      \
  FAILING(type, name##64, parameters, arguments, path)

typedef const char* Text;

/* clang-format off */
AND_64(int, stat, (Text p, void* s), (p, s), p)
AND_64(int, lstat, (Text p, void* s), (p, s), p)
AND_64(int, fstat, (int f, void* s), (f, s), PathOf(f))
AND_64(long, pread, (int f, void* b, size_t n, off_t o), (f, b, n, o), PathOf(f))
AND_64(long, pwrite, (int f, Text b, size_t n, off_t o), (f, b, n, o), PathOf(f))
AND_64(int, ftruncate, (int f, off_t n), (f, n), PathOf(f))
AND_64(int, fallocate, (int f, int m, off_t o, off_t n), (f, m, o, n), PathOf(f))
FAILING(int, faccessat, (int d, Text p, int m, int o), (d, p, m, o), p)
FAILING(long, readlink, (Text p, char* b, size_t n), (p, b, n), p)
FAILING(long, read, (int f, void* b, size_t n), (f, b, n), PathOf(f))
FAILING(int, dup, (int f), (f), PathOf(f))
FAILING(int, fsync, (int f), (f), PathOf(f))
FAILING(int, futimens, (int f, const void* t), (f, t), PathOf(f))
FAILING(int, fchown, (int f, uid_t u, gid_t g), (f, u, g), PathOf(f))
FAILING(int, fremovexattr, (int f, Text a), (f, a), PathOf(f))
FAILING(int, linkat, (int d, Text p, int e, Text q, int o), (d, p, e, q, o), q)
FAILING(int, unlink, (Text p), (p), p)
FAILING(int, remove, (Text p), (p), p)
/* clang-format on */

DEFINE(int, posix_fallocate64, (int file, off_t offset, off_t size)) {
  return Fails("fallocate", PathOf(file)) ? errno : REAL(posix_fallocate64)(file, offset, size);
}

/* A write that fails has done some harm first. */
DEFINE(long, write, (int file, Text data, size_t size)) {
  if (!Fails("write", PathOf(file))) {
    return REAL(write)(file, data, size);
  }
  REAL(write)(file, data, size / 2);
  return Refuse(plan->cause);
}

/* The descriptor is gone even so. */
DEFINE(int, close, (int file)) {
  const int fails = Fails("close", PathOf(file));
  const int result = REAL(close)(file);
  return fails ? Refuse(plan->cause) : result;
}

DEFINE(int, open64, (Text path, int flags, ...)) {
  const int nameless = (flags & O_TMPFILE) == O_TMPFILE;
  va_list rest;
  va_start(rest, flags);
  const int mode = nameless || (flags & O_CREAT) ? va_arg(rest, int) : 0;
  va_end(rest);
  if (nameless && IsOurs(path) && plan->rename != kLocal) {
    return Refuse(EOPNOTSUPP);
  }
  return Fails("open", path) ? -1 : REAL(open64)(path, flags, mode);
}
int Faultyopen(Text path, int flags, ...) __asm__("open") __attribute__((alias("open64")));

static int IsOpen(Text path) {
  for (int file = 0; file < 256; ++file) {
    if (strcmp(PathOf(file), path) == 0) {
      return 1;
    }
  }
  return 0;
}

DEFINE(int, rename, (Text from, Text to)) {
  if (Fails("rename", to)) {
    return -1;
  }
  const int kind = IsOurs(to) ? plan->rename : kLocal;
  if (kind == kLocal) {
    return REAL(rename)(from, to);
  }
  const int first = ++plan->renames == 1;
  if (kind == kAnswerIsLost) {
    return REAL(rename)(from, to) == 0 ? Refuse(ENOENT) : -1;
  }
  if (kind == kSmbRefuses) {
    return Refuse(EACCES);
  }
  if (IsOpen(to) || IsOpen(from) || kind == kSmbHeldOpen || (kind == kSmbHeldOnce && first)) {
    REAL(unlink)(to);
    return Refuse(ENOENT);
  }
  return REAL(rename)(from, to);
}

static Text Stored(Text name) { return plan && strcmp(name, plan->list) == 0 ? kStoredList : name; }

static long Listed(char* names, long size) {
  char* stored = plan && size > 0 ? memmem(names, size, kStoredList, sizeof(kStoredList)) : NULL;
  if (stored) {
    size -= sizeof(kStoredList);
    memmove(stored, stored + sizeof(kStoredList), names + size - stored);
    if (plan->list_is_listed) {
      size = (char*)mempcpy(names + size, plan->list, strlen(plan->list) + 1) - names;
    }
  }
  return size;
}

#define ATTRIBUTE_CALLS(f, Where, path)                                                           \
  DEFINE(long, f##listxattr, (Where where, char* names, size_t size)) {                           \
    return Fails("listxattr", path) ? -1 : Listed(names, REAL(f##listxattr)(where, names, size)); \
  }                                                                                               \
  FAILING(long, f##getxattr, (Where where, Text name, void* value, size_t size),                  \
          (where, Stored(name), value, size), path)                                               \
  FAILING(int, f##setxattr, (Where where, Text name, Text value, size_t size, int flags),         \
          (where, Stored(name), value, size, flags), path)

ATTRIBUTE_CALLS(, Text, where)
ATTRIBUTE_CALLS(f, int, PathOf(where))

DEFINE(int, fchmod, (int file, mode_t mode)) {
  if (Fails("fchmod", PathOf(file))) {
    return -1;
  }
  if (plan && plan->list[0]) {
    REAL(fsetxattr)(file, kStoredList, "from the mode", strlen("from the mode"), 0);
  }
  return REAL(fchmod)(file, mode);
}
