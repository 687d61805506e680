struct Failure { int code; };
struct Guard { ~Guard(); int held; };
struct Pair { long left, right; };
int risky(int);
Pair split(Pair);

int guarded(const int *values, int count) {
  Guard guard;
  int sum = 0;
  try {
    for (int i = 0; i < count; i++) sum += risky(values[i]);
  } catch (const Failure &failure) {
    return failure.code;
  } catch (...) {
    throw;
  }
  return sum;
}

namespace shapes {
long area(Pair pair) { Pair half = split(pair); return half.left * half.right; }
long area(long side) { return area(Pair{side, side}); }
}

int jump(int x) {
  asm goto("# }; %%5 %0 %l1" : : "r"(x) : : out);
  return 1;
out:
  return 0;
}

int dispatch(int i) {
  static void *labels[] = {&&first, &&second};
  goto *labels[i];
first:
  return risky(1);
second:
  return 2;
}
