int sevenths(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += a[i] / 7;
  return s;
}

static int twice(int x) { return x * 2 + 1; }

int odd(int x) { return twice(x) / 9; }
