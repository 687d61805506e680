/* Abnormal edges, a nested function, arrays of variable length, loops to vectorize, labels, and OpenMP. */
#include <setjmp.h>
#include <stdarg.h>

jmp_buf resume;
_Complex double z;
int next(int);

int retried(int x) {
  volatile int seen = x;
  if (setjmp(resume)) return seen;
  seen = next(x);
  if (seen) longjmp(resume, 1);
  return next(seen);
}

int escapes(int x) {
  __label__ out;
  int inner(int y) {
    if (y) goto out;
    return x + y;
  }
  return next(inner(next(x)));
out:
  return 0;
}

int total(int n, ...) {
  va_list rest;
  int sum = 0;
  va_start(rest, n);
  while (n--) sum += va_arg(rest, int);
  va_end(rest);
  return sum;
}

void rows(int n, float a[n][n], float *restrict out) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) out[i] += a[j][i];
}

void doubled(int n, float *restrict a, float *restrict b) {
  for (int i = 0; i < n; i++) a[i] = b[i] > 0 ? a[i] * 2 : b[i];
  z *= z;
}

int chosen(int x) {
again:
  x = next(x);
  if (x) goto again;
  switch (next(1)) {
  case 0: return 4;
  case 1: x = next(2);
  case 2: break;
  case 3: x = 7; break;
  case 5: x = next(9); break;
  case 6: x = 3; break;
  case 7: __builtin_trap();
  }
  return x;
}

int shared(int n, int *a) {
  int sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < n; i++) {
    sum += a[i];
#pragma omp atomic
    a[0]++;
  }
#pragma omp sections
  {
#pragma omp section
    next(1);
#pragma omp section
    next(2);
  }
  return sum;
}
