// A coroutine, a thunk, guarded statics, a generic lambda and a constraint.
#include <compare>
#include <coroutine>

struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

void tick(int);

Task ticks(int n) {
  for (int i = 0; i < n; i++) {
    tick(i);
    co_await std::suspend_always{};
  }
}

struct Left { virtual int first(); int a; };
struct Right { virtual int second(); int b; auto operator<=>(const Right &) const = default; };
struct Both : Left, Right { int second() override; operator bool() const; };
int Both::second() { return a + b; }
Both::operator bool() const { return a; }

template <class T> requires requires(T x) { x + 1; }
T after(T x) { return x + 1; }

int use(Right &x, Right &y) {
  static int once = x.second();
  thread_local int each = y.second();
  return (x < y) + after([&](auto more) { return more + once + each; }(3));
}
