/* Code for which back ends print several lines for one instruction, or none. It needs no header. */
extern int report(int, ...);
extern void stop(void) __attribute__((noreturn));
extern __thread int calls;
static __thread int depth;
int total, weights[64];

int dispatch(int kind, int value) {
  switch (kind) {
  case 0: return report(value);
  case 1: return calls += depth++;
  case 2: value = report(value, 2.5) + 1; break;
  case 3: value *= 9; /* fall through */
  case 4: __asm__ volatile("nop\n\tnop" ::: "memory"); break;
  case 5: value = weights[value & 63]; break;
  case 6: stop();
  case 7: __builtin_trap();
  }
  return value / 7;
}

int publish(int *flag, int value) {
  total = value;
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  calls++;
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
  __asm__ volatile("");
  return __atomic_fetch_add(flag, value, __ATOMIC_SEQ_CST) + (value > 3 ? total : -1);
}

double mean(const int *values, int count) {
  double sum = 0.25;
  for (int at = 0; at < count; at++) sum += values[at] / 7;
  return sum / count;
}
