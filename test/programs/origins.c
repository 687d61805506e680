extern int outside(int);

static int clamp(int value, int scale) {
  int scaled = value * scale + 7;
  if (scaled > 100) scaled -= outside(scaled);
  return scaled ^ 5;
}

int total(const int *values, int count, int scale) {
  int sum = 0;
  for (int i = 0; i < count; i++) sum += clamp(values[i], scale);
  return sum + clamp(count, 3);
}

int mix(const int *value) {
  int product = *value * 1009;
  int result = outside(product);
  return result ^ 2003;
}
