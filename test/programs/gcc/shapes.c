/* Clones, a jump table, computed jumps, asm, and names and strings that look like GIMPLE's own. */
#include <stdio.h>
#include <stdlib.h>

struct pair { int a, b; };
int count, crc_32;

static int __attribute__((noinline)) scale(struct pair *p, int unused, int by) { return p->a * by + count; }
static int square(int x) { return x * x; }
static void give_up(const char *why) { fputs(why, stderr); fputs(why, stdout); exit(1); }
void fill(int *);

int sum(int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s += square(a[i]);
  count = s;
  return s;
}

int pick(int c, struct pair *p) {
  switch (c) {
  case 1: puts("one; {x} <bb 2> [x.c:1:2] _1 = \"s_5\""); break;
  case 2: return scale(p, 1, 4);
  case 3: count++;
  case 4: count += 2; break;
  case 7: give_up("seven");
  default: return scale(p + 1, c, 4);
  }
  return count > 3 ? 1 : c;
}

int report(int x) {
  if (__builtin_expect(x > 0, 1)) return 1;
  for (int i = x; i < 0; i++) {
    printf("%d\n", i);
    printf("%d %d\n", x, count);
    puts("a");
    puts("b");
  }
  return 2;
}

int twice(int y) { return report(y) + report(y + 1); }

int lookalikes(int n) {
  int buffer_1 = 0, step_2;
  if (n) { step_2 = n; crc_32 = 1; fill(&buffer_1); } else crc_32 = 2;
  return n ? buffer_1 + step_2 + crc_32 : crc_32;
}

int jump(int i) {
  static void *targets[] = {&&first, &&second};
  goto *targets[i & 1];
first:
  asm volatile("# a \"quote\"\n#}\n\n#;; Function\n# (insn 1 0 0" : "+r"(i));
second:
  asm goto("# %l0" :::: third);
  return i;
third:
  return 0;
}

struct { int tag; union { int i; float f; } as; } boxed;

__typeof__(boxed) unnamed(__typeof__(boxed) old, int bits) {
  union { int i; float f; } pun = {bits};
  old.as.f += pun.f;
  return old;
}

static void __attribute__((noinline)) refuse(const char *who, int unused) { puts(who); exit(2); }

int checked(int x) {
  if (x < 0) refuse("negative", x);
  count += x;
  if (x > 99) refuse("large", x);
  return count;
}
