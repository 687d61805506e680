// Stands in for clang in the tests of the log's buffer. It copies the log named by LOG to standard error two bytes at
// a time, as LLVM would, in the way that its argument `-Dhow` names.
#include <assert.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static char text[1 << 20];

static void put(const char *bytes) { write(2, bytes, strlen(bytes)); }

static void copy(int rounds) {
  while (rounds--)
    for (size_t at = 0, length = strlen(text); at < length; at += 2) write(2, text + at, at + 1 < length ? 2 : 1);
}

static void *count(void *name) {
  char line[64];
  for (int number = 0; number < 30000; number++) {
    snprintf(line, sizeof line, "%s %d\n", (char *)name, number);
    // One of the writers goes round the library.
    if (!strcmp(name, "stdio")) fputs(line, stderr);
    else put(line);
  }
  return 0;
}

static void report(int signal) {
  put("Stack dump:\n #0 here");
  _exit(signal);
}

int main(int argc, char **argv) {
  const char *how = 0;
  int logs = 0;
  for (int at = 1; at < argc; at++) {
    if (!strncmp(argv[at], "-D", 2)) how = argv[at] + 2;
    logs |= !strcmp(argv[at], "-print-after-all");
  }
  if (!how || !logs) return 0;
  read(open(getenv("LOG"), O_RDONLY), text, sizeof text - 1);
  copy(5);
  put("before ");
  if (!strcmp(how, "stdio")) {
    for (int number = 0; number < 3000; number++) {
      fprintf(stderr, "stdio %d ", number);
      put("write ");
      syscall(SYS_write, 2, "system call\n", 12);
    }
  } else if (!strcmp(how, "fork")) {
    if (!fork()) copy(1), put("child"), _exit(0);
    wait(0);
    system("echo shell >&2; echo hidden 2>/dev/null >&2");
  } else if (!strcmp(how, "redirect")) {
    int kept = dup(2);
    dup2(open("/dev/null", O_WRONLY), 2);
    copy(1);
    dup2(kept, 2);
  } else if (!strcmp(how, "threads")) {
    pthread_t threads[3];
    char *names[] = {"first", "second", "stdio"};
    put("\n");
    int child = fork();
    if (!child) count("child"), _exit(0);
    for (int at = 0; at < 3; at++) pthread_create(threads + at, 0, count, names[at]);
    for (int at = 0; at < 3; at++) pthread_join(threads[at], 0);
    wait(0);
  } else if (!strcmp(how, "assert")) {
    signal(SIGABRT, report);
    assert(!how);
  } else if (!strcmp(how, "fault")) {
    signal(SIGSEGV, report);
    *(volatile int *)0 = 0;
  } else if (!strcmp(how, "kill")) {
    raise(SIGKILL);
  } else if (!strcmp(how, "hang")) {
    put("\n Running pass 99 StuckPass on score\n");
    close(creat("ready", 0600));
    pause();
  } else if (!strcmp(how, "forever")) {
    put("\n");
    close(creat("ready", 0600));
    for (;;) copy(1);
  } else if (!strcmp(how, "slow")) {
    copy(5);
    sleep(3);
  } else if (!strcmp(how, "count")) {
    char counts[200] = "";
    read(open("/proc/self/io", O_RDONLY), counts, sizeof counts - 1);
    put(counts);
  }
  put("after\n");
  copy(1);
}
