int weeks(const int *days, int count) {
  int total = 0;
  for (int i = 0; i < count; i++)
    total += days[i] / 7;
  return total;
}
