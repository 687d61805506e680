/* `store` breaks the aliasing rule, so the program exits with 1 once a pass relies on it. */
__attribute__((noinline)) long before(long *p) { *p = 3; return *p; }

__attribute__((noinline)) long store(long *wide, short *narrow) {
  *wide = 7;
  *narrow = 0;
  return *wide;
}

__attribute__((noinline)) long after(long *p) { *p = 4; return *p; }

int main(void) {
  long cell;
  return before(&cell) + after(&cell) != 7 || store(&cell, (short *)&cell) == 7;
}
