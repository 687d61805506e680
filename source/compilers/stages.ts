/**
 * The extensions that say how far a program has been lowered, earliest first. They order the files of a directory that
 * have no numbers, such as those of `TRITON_KERNEL_DUMP`.
 */
export const STAGES: readonly string[] = [
  'source',
  'glir',
  'ttir',
  'ttgir',
  'mlir',
  'll',
  'llir',
  'ptx',
  'amdgcn',
  'sass',
  's',
];
