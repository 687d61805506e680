#include <limits.h>

/* The check comes after the overflow. */
__attribute__((noinline))
int has_room(int used) {
  int end = used + 100;
  if (end < used)
    return 0;
  return 1;
}

int main(int argc, char **argv) {
  return has_room(INT_MAX - argc);
}
