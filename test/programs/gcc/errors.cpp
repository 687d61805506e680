// Exceptions, and functions that GCC prints with one signature: overloads, and the variants of a destructor.
#include <stdexcept>
#include <vector>

void may_throw(int);

struct Guard {
  int *count;
  explicit Guard(int *c) : count(c) { ++*count; }
  virtual ~Guard();
};
Guard::~Guard() { --*count; }

int guarded(int x) {
  int open = 0;
  try {
    Guard guard(&open);
    may_throw(x);
    may_throw(x + 1);
  } catch (const std::runtime_error &) {
    return -1;
  } catch (int code) {
    if (code < 0) throw;
    return code;
  }
  return open;
}

int checked(double d) {
  if (d < 0) throw std::runtime_error("negative");
  return d;
}

long total(const std::vector<int> &values) {
  auto weighted = [&](int value) { return value * (long)values.size(); };
  long sum = 0;
  for (int value : values) sum += weighted(value);
  return sum;
}

long total(const std::vector<long> &values) { return values.empty() ? 0 : values.at(7); }

int through(std::vector<int> &values, bool (std::vector<int>::*ask)() const) { return (values.*ask)(); }
