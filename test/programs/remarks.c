#include "remarks.h"
int outside(int);
static inline int cube(int x) { return square(x) * x; }

float total(const float *a, int n) {
  float s = 0;
  for (int i = 0; i < n; i++)
    s += a[i];
  return s;
}

void scale(int *a, const int *k, int n) {
  for (int i = 0; i < n; i++)
    a[i] *= square(*k);
}

int four(int *p) {
  int s = 0;
  for (int i = 0; i < 4; i++)
    s += outside(cube(p[i]));
  return s;
}

int odd(int n);
int even(int n) { return n < 2 ? outside(n) : odd(n - 1) + odd(n - 2); }
int odd(int n) { return n < 3 ? outside(-n) : even(n - 1) * even(n - 3); }
