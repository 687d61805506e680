// Preloaded into a compiler, it buffers standard error. LLVM writes each word of a log with a system call of its own,
// which takes several times as long as the compile. What is in the buffer is lost if the compiler crashes.
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

static char buffer[1 << 16];

__attribute__((constructor)) static void begin(void) { setvbuf(stderr, buffer, _IOFBF, sizeof buffer); }

ssize_t write(int descriptor, const void *bytes, size_t count) {
  if (descriptor != STDERR_FILENO) return syscall(SYS_write, descriptor, bytes, count);
  return fwrite(bytes, 1, count, stderr) == count ? (ssize_t)count : -1;
}
