float mean(const float *values, int count) {
  float total = 0;
  for (int i = 0; i < count; i++)
    total += values[i];
  return total / count;
}
