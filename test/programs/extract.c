/* A callee that is inlined and deleted, a loop that is unrolled away, and one that stays. */
static int square(int *x) { return *x * *x; }
static int factor = 3;

int scale(int a) {
  int s = 0;
  for (int i = 0; i < 4; i++) s += a * factor;
  return s;
}

int sum(int *p, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) s += square(p + i);
  return s;
}
