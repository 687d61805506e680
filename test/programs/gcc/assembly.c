/* What makes assembly hard to tie: a jump table, a cold part, inline assembly, a clone, an insn of several lines. */
int next(int);
void give_up(void) __attribute__((cold, noreturn));
__thread int calls;

int sevenths(int *a, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] / 7;
  if (sum == 99)
    give_up();
  return sum;
}

int choose(int which, int n) {
  switch (which) {
  case 0: return next(1);
  case 1: return next(5) + 1;
  case 2: return 8 * n;
  case 3: return n - 3;
  case 4: return next(n) * 2;
  case 5: return n ^ 77;
  }
  return which;
}

int pauses(int n) {
  __asm__ volatile("nop\n\tnop");
  __asm__ volatile("" ::: "memory");
  __asm__ volatile("1:\n\tnop" : "+r"(n));
  return n + 1;
}

static __attribute__((noinline)) int scaled(int n, int by) { return next(n) * by; }

int counted(int n) { return ++calls + scaled(n, 12); }

int renamed(int n) __asm__("other_name");
int renamed(int n) { return n * n; }
int alias(int) __attribute__((alias("other_name")));
