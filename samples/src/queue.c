struct queue { int length; int items[8]; };

static int is_empty(struct queue *q) { return q->length == 0; }
int front(struct queue *q) {
  int empty = is_empty(q);
  if (q == 0)
    return -1;
  return empty ? 0 : q->items[0];
}
