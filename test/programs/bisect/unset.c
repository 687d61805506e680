/* Branches on a variable that one path leaves unset, which only MemorySanitizer reports. */
__attribute__((noinline)) void scribble(void) { volatile int cells[8] = {5, 5, 5, 5, 5, 5, 5, 5}; }
__attribute__((noinline)) int mode(int given) {
  int level;
  if (given) level = 1;
  return level == 1 ? 3 : 0;
}
int main(int argc, char **argv) {
  scribble();
  if (mode(argc - 1)) return 1;
  return 0;
}
