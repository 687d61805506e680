/** Finds passes by their place, where their names differ between releases. */
import type { PassFile } from './pass-file.js';

/**
 * The runs of `fixup_cfg`. One comes just before early inlining, and one begins the passes that follow the IPA passes.
 * They are numbers 2 and 3 from GCC 9, and 3 and 4 before. The link of LTO has only the late one.
 */
export function fixupsOf(files: readonly PassFile[]): { early: PassFile | undefined; late: PassFile[] } {
  const numberOf = (pass: string): number => files.find(({ name }) => name?.title === pass)?.name?.number ?? 0;
  const fixups = files.filter(({ name }) => /^fixup_cfg[2-9]$/.test(name?.pass ?? ''));
  const endOfEarly = numberOf('release_ssa');
  const late = fixups.filter(({ name }) => name?.pass !== 'fixup_cfg2' && (name?.number ?? 0) > endOfEarly);
  return { early: fixups.findLast((file) => !late.includes(file)), late };
}
