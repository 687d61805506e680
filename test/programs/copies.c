/* A loop whose blocks the back end reorders, and stores that become one memset. */
void fail(int);
void send(int *);

int gather(const int *values, int count) {
  int sum = 0;
  for (int i = 0; i < count; i++) {
    if (__builtin_expect(values[i] < 0, 0)) fail(i);
    sum += values[i];
  }
  return sum;
}

void clear(int *fields) {
  fields[0] = fields[1] = fields[2] = fields[3] = fields[4] = fields[5] = 0;
  send(fields);
}
