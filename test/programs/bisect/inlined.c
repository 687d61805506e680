/* Counts on a callee having a frame of its own, which it has until it is inlined. */
static void *frame(void) { return __builtin_frame_address(0); }
int main(void) { return frame() != __builtin_frame_address(0) ? 0 : 1; }
