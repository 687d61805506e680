// Overloads that an early pass of GCC 9 and before replaces by clones.
static int __attribute__((noinline)) peek(const int *p, int unused) { return *p + 1; }
static int __attribute__((noinline)) peek(const long *p, int unused) { return *p + 2; }
int use(int *v, long *w) { return peek(v, 1) + peek(w, 2); }
