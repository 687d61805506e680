/* Reads an array after its scope has ended, which works until the code generator gives its slot to another. */
volatile int *volatile kept;
__attribute__((noinline)) void fill(volatile int *a, int v) { a[0] = v; kept = a; }
int main(void) {
  volatile int *first;
  { int a[16]; fill(a, 0); first = kept; }
  { int b[16]; fill(b, 1); }
  return *first;
}
