extern volatile int a, b, c, d;
void use(int);
void fill(char *);
int pick(int);

static int sum(int n) {
  int total = 0;
  for (int i = 0; i < n; i++) total += i;
  return total;
}

int walk(int *p, int n) {
  char buffer[16];
  fill(buffer);
  for (int i = 0; i < n; i++) {
    if (p[i] > 3) use(i);
    else p[i] = pick(buffer[i & 15]);
  }
  a = 1, b = 2, c = 3, d = 4;
  return sum(n);
}

int choose(int x) {
  a = 1, b = 2, c = 3, d = 4;
  switch (x) {
    case 0: use(7); break;
    case 1: return pick(2) + 1;
    case 2: a = 9; break;
    case 3: b = 8; break;
    case 5: return 4;
  }
  return x;
}
