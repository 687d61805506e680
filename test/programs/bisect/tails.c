/* Counts on two calls having two return addresses, until the code generator finds them alike and keeps one. */
void *volatile caller;
void note(long a, long b, long c) { caller = __builtin_return_address(0); }
void (*volatile hook)(long, long, long) = note;
__attribute__((noinline)) void *site(int first) {
  if (first) hook(0, 0, 0);
  else ((void (*)(long, long, void *))hook)(0, 0, 0);
  return caller;
}
int main(int argc, char **argv) { return site(argc) == site(argc - 1); }
