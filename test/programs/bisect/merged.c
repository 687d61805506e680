/* Counts on a string literal and an array with the same text being apart, until a pass over the module merges them. */
static const char name[] = "irstep";
const char *volatile first, *volatile second;
int main(void) {
  first = name;
  second = "irstep";
  return first == second;
}
