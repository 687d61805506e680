#include <limits.h>

/* Whether 100 can be added to `used`. The check comes too late: the sum has overflowed by then. */
__attribute__((noinline)) int has_room(int used) {
  int end = used + 100;
  if (end < used)
    return 0;
  return 1;
}

int main(int argc, char **argv) {
  return has_room(INT_MAX - argc);
}
