/* Counts on a signed integer wrapping, which a loop pass takes never to happen. */
#include <limits.h>
__attribute__((noinline)) int steps(int from) {
  int n = 0;
  for (int i = from; i > 0 && n < 100; i++) n++;
  return n;
}
int main(int argc, char **argv) { return steps(INT_MAX - argc) == 2 ? 0 : 1; }
