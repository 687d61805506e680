// Preloaded into clang, it keeps all memory, so that no two instructions ever have the same address.

void free(void *memory) {}

// C++'s operator delete, without and with a size.
void _ZdlPv(void *memory) {}
void _ZdlPvm(void *memory, unsigned long size) {}
