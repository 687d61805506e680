/* Writes an int through a pointer to short, which no sanitizer reports. */
__attribute__((noinline)) int overwrite(int *whole, short *half) {
  *whole = 7;
  *half = 9;
  return *whole;
}
int main(void) {
  int word;
  return overwrite(&word, (short *)&word) != 9;
}
