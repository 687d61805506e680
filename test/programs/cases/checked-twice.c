struct list { int *begin, *end; };
void fail(void) __attribute__((noreturn));
static long size(struct list *l) { return l->end - l->begin; }
static int at(struct list *l, long i) { if (i >= size(l)) fail(); return l->begin[i]; }
int pick(struct list *l, long i) {
  if (i >= size(l)) return 0;
  return at(l, i);
}
int sink(int);
void either(int c, int x, int y, int *p) {
  if (c > 3)
    *p = sink(x);
  else
    *p = sink(y);
}
