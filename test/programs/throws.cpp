struct Guard { ~Guard(); };
extern "C" int risky(int);
extern "C" void note(int);

extern "C" int attempt(int count) {
  Guard guard;
  int sum = 0;
  try {
    for (int i = 0; i < count; i++) sum += risky(i);
  } catch (int code) {
    note(code);
    return -1;
  }
  return sum;
}
