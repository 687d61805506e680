static int square(int x) { return x * x; }

int score(const int *marks, int count) {
  int total = 0;
  for (int i = 0; i < count; i++) {
    switch (marks[i]) {
    case 1: total += 2; break;
    case 7: total *= 3; break;
    default: total += square(marks[i]);
    }
  }
  return total;
}
