static int first(int a, int unused) { return a * a; }
__attribute__((noinline)) static int next(int unused, int *at) { return *at + 1; }

int series(int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += i;
  return first(sum, 1) + next(3, &n);
}

int larger(int a, int b) { return a > b ? a - b : b + 7; }
