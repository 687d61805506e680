// Preloaded into a compiler, this gathers its writes to standard error, which is irstep's log. LLVM and MLIR make a
// system call for each token that they print, and that takes many times as long as the compile.
//
// The log ends up byte for byte as it would without this library:
//
// - The buffer is a file of irstep's, shared by all threads and processes of the compile. So a crash or a kill loses
//   nothing: irstep runs this file as a program (-DPROGRAM), which writes out what is left. It does so for a hang too.
// - Some output cannot be intercepted: that of stdio, of a static child, of malloc as it aborts. Such "stray" bytes land
//   in the log where the buffered ones belong. The log's last page is mapped, and the byte after its end is zero until
//   someone writes there, so the next write sees that at no cost. It then puts the buffered bytes before the strays.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
  // Large enough that the system calls cost nothing beside the copying, and small enough for the processor's cache.
  CAPACITY = 256 << 10,
  // irstep makes the file this long. The room after CAPACITY is for moving strays, and takes no space until then.
  FILE_SIZE = 64 << 20,
  // A process is left alone until it has written this often, so that shells, drivers and linkers never are involved.
  WRITES_UNBUFFERED = 200,
  // A wait for the lock looks this seldom whether its holder was killed, as looking takes as long as a flush.
  TRIES_PER_CHECK = 100,
};

// log-buffer.ts knows the first four fields.
struct shared {
  uint64_t device, inode;  // Of the log.
  volatile int64_t start;  // Where in the log the buffered bytes belong; 0 if there are none.
  uint64_t was_used;
  volatile int64_t length;
  volatile int64_t is_placed;  // Whether a flush has made room for them. It can be repeated, as its process may be killed.
  pid_t holder;  // The thread that has the lock, or 0. A robust mutex would add a quarter to the compile.
  char bytes[];
};

static struct shared *shared;
static int is_log, writes;
// This process's view of the log at `watched_start`.
static const volatile char *watched;
static int64_t watched_start;
static long page_size;
static __thread pid_t thread __attribute__((tls_model("initial-exec")));

static void forget_thread(void) { thread = 0; }

static void check_descriptor(void) {
  struct stat status;
  is_log = shared && !fstat(STDERR_FILENO, &status) && status.st_dev == shared->device && status.st_ino == shared->inode;
}

static void attach(void) {
  const char *path = getenv("IRSTEP_LOG_BUFFER");
  int file = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
  if (file < 0) return;
  struct shared *mapped = mmap(0, FILE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  close(file);
  if (mapped == MAP_FAILED) return;
  page_size = sysconf(_SC_PAGESIZE);
  pthread_atfork(0, 0, forget_thread);
  shared = mapped;
  shared->was_used = 1;
  check_descriptor();
}

static int has_died(pid_t other) {
  char text[64];
  snprintf(text, sizeof text, "/proc/%d/stat", other);
  int file = open(text, O_RDONLY | O_CLOEXEC);
  if (file < 0) return kill(other, 0) && errno == ESRCH;
  ssize_t count = read(file, text, sizeof text - 1);
  close(file);
  text[count > 0 ? count : 0] = 0;
  return strstr(text, ") Z ") != 0;
}

// False in a signal handler that has interrupted the holder. What that writes is a stray.
static inline int lock(void) {
  if (!thread) thread = syscall(SYS_gettid);
  pid_t expected = 0;
  for (unsigned tries = 1; !__atomic_compare_exchange_n(&shared->holder, &expected, thread, 0, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED); tries++) {
    if (expected == thread) return 0;
    sched_yield();
    if (tries % TRIES_PER_CHECK || !has_died(expected)) expected = 0;
  }
  return 1;
}

static inline void unlock(void) { __atomic_store_n(&shared->holder, 0, __ATOMIC_RELEASE); }

static void flush(void) {
  int64_t start = shared->start, length = shared->length;
  if (!start) return;
  if (!shared->is_placed) {
    // One step takes the room, so strays that come from now on land after it.
    int64_t strays = lseek(STDERR_FILENO, length, SEEK_CUR) - length - start;
    if (strays > FILE_SIZE - 2 * CAPACITY) {
      shared->start = start += strays;
    } else if (strays > 0) {
      ssize_t found = pread(STDERR_FILENO, shared->bytes + length, strays, start);
      // What is missing is room that a flush took before it was killed.
      if (found >= 0 && found < strays) lseek(STDERR_FILENO, found - strays, SEEK_CUR);
      if (found > 0) shared->length = length += found;
    }
    shared->is_placed = 1;
  }
  for (ssize_t done = 0, count; done < length; done += count)
    if ((count = pwrite(STDERR_FILENO, shared->bytes + done, length - done, start + done)) <= 0) break;
  shared->start = 0;
}

static int watch(int64_t start) {
  if (watched) munmap((char *)watched - watched_start % page_size, page_size);
  char *page = mmap(0, page_size, PROT_READ, MAP_SHARED, STDERR_FILENO, start - start % page_size);
  watched = page == MAP_FAILED ? 0 : page + start % page_size;
  watched_start = watched ? start : 0;
  return watched != 0;
}

// Starts an empty buffer. It cannot where the log's end is not inside a page, or the disk is full.
static int begin(void) {
  struct stat status;
  int64_t start = lseek(STDERR_FILENO, 0, SEEK_CUR);
  check_descriptor();
  if (!is_log || start % page_size == 0 || fstat(STDERR_FILENO, &status) || status.st_size < start || !watch(start))
    return 0;
  shared->length = shared->is_placed = 0;
  shared->start = start;
  return 1;
}

// False if the bytes are still to be written. All that was buffered is then in the log.
static inline int gather(const void *bytes, size_t count) {
  int64_t start = shared->start;
  if (start && ((start != watched_start && !watch(start)) || *watched || shared->is_placed || shared->length + count > CAPACITY))
    flush();
  if (count > CAPACITY || !(shared->start || begin())) return 0;
  memcpy(shared->bytes + shared->length, bytes, count);
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  shared->length += count;
  return 1;
}

static void flush_now(void) {
  if (!is_log || !lock()) return;
  flush();
  unlock();
}

#ifdef PROGRAM
int main(void) {
  attach();
  flush_now();
  return 0;
}
#else
ssize_t write(int descriptor, const void *bytes, size_t count) {
  if (descriptor == STDERR_FILENO) {
    if (writes <= WRITES_UNBUFFERED && __atomic_fetch_add(&writes, 1, __ATOMIC_RELAXED) == WRITES_UNBUFFERED) attach();
    if (is_log && lock()) {
      int is_gathered = gather(bytes, count);
      unlock();
      if (is_gathered) return count;
    }
  }
  return syscall(SYS_write, descriptor, bytes, count);
}

// A program may point its standard error elsewhere, and back.
int dup3(int from, int to, int flags) {
  if (to == STDERR_FILENO) flush_now();
  int result = syscall(SYS_dup3, from, to, flags);
  if (to == STDERR_FILENO && result >= 0) check_descriptor();
  return result;
}

int dup2(int from, int to) { return from != to ? dup3(from, to, 0) : fcntl(from, F_GETFD) < 0 ? -1 : to; }

int close(int descriptor) {
  if (descriptor == STDERR_FILENO) flush_now(), is_log = 0;
  return syscall(SYS_close, descriptor);
}

__attribute__((destructor)) static void end(void) { flush_now(); }
#endif
