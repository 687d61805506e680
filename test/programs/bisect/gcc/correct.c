/* A correct program that gives most passes some work. It must exit with 0 at every limit. */
#include <complex.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))
typedef int four __attribute__((vector_size(16)));
struct pair { int a, b; long unused[4]; };
static int in[64], out[64];
static jmp_buf back;
volatile int one = 1;

static inline __attribute__((always_inline)) int next(int n) { return n + 1; }
static int square(int n) { return n * n; }
static APART int scaled(int n, int by, int unused) { int s = 0; while (n--) s += by * n; return s; }
static APART int first(struct pair *p) { return p->a; }
static APART int same1(int n) { return n * 7 + 3; }
static APART int same2(int n) { return n * 7 + 3; }
static int guarded(int n) { if (n < 100) return n; printf("%d\n", n); printf("%d\n", n + 1); puts("large"); return 0; }
static int apply(int (*f)(int), int n) { return f(n); }
APART int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
APART void clamp(void) { for (int i = 0; i < 64; i++) out[i] = in[i] > 9 ? 9 : in[i] + 1; }
APART void clear(int n) { for (int i = 0; i < n; i++) out[i] = 0; }
APART int total(int n) { int s = 0; for (int i = 0; i < n; i++) if (one) s += out[i]; return s; }
APART int sum(int n) { int s = 0; for (int i = 0; i < n; i++) s += in[i]; return s; }
APART int choose(int n) { switch (n) { case 0: return 4; case 1: return 9; case 2: return one; case 3: return 7; case 5: return 2; default: return 0; } }
APART int add(int n, ...) { va_list v; va_start(v, n); int s = 0; while (n--) s += va_arg(v, int); va_end(v); return s; }
APART double turn(double complex z) { return creal(z * z); }
APART four divide(four a, four b) { return a / b; }
APART long double wide(long double x, int n) { return n > 0 ? x * 3 : x - 1; }
APART unsigned swap(unsigned n) { return n >> 24 | (n >> 8 & 0xff00) | (n << 8 & 0xff0000) | n << 24; }
APART int jump(int n) { static void *to[] = {&&a, &&b}; goto *to[n]; a: return 3; b: return 5; }
APART void leave(void) { longjmp(back, 1); }
APART int catch(void) { if (setjmp(back)) return 1; leave(); return 0; }
APART int text(int n) { char s[n + 20]; strcpy(s, "ab"); sprintf(s + strlen(s), "%d", n); return strlen(s); }

int main(void) {
  struct pair p = {one, 2};
  for (int i = 0; i < 64; i++) in[i] = i * one;
  clamp();
  int clamped = total(64);
  clear(60 * one);
  four q = divide((four){8, 6, 4, 2}, (four){2, 2, 2, one});
  return !(clamped == 541 && total(64) == 36 && sum(10 * one) == 45 && next(square(3 * one)) == 10 && scaled(4 * one, 5, one) == 30 &&
           scaled(2 * one, 5, 0) == 5 && first(&p) == 1 && same1(one) + same2(one) == 20 && guarded(one) + guarded(2 * one) == 3 &&
           apply(square, 2 * one) == 4 && factorial(5 * one) == 120 && choose(one) == 9 && add(2, 3, 4) == 7 && turn(one + 2 * I) == -3 &&
           q[0] + q[3] == 6 && wide(2, one) == 6 && swap(one) == 1u << 24 && jump(one) == 5 && catch() && text(one) == 3);
}
