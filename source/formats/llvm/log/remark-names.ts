/** The names under which LLVM counts things for every function, as analysis remarks. They explain no decision. */
export const BOOKKEEPING: readonly string[] = [
  'size-info',
  'asm-printer',
  'prologepilog',
  'stack-frame-layout',
  'annotation-remarks',
  'kernel-resource-usage',
  'kernel-info',
];
