/** The search for the files of a build whose passes make the test fail. It knows nothing of builds. */

import { type Finding, search, type Verdict } from '../search.js';

export type FileFinding<File> =
  /** The test fails when these alone are optimized, and each was seen to be needed. */
  | { readonly is: 'found'; readonly needed: readonly File[] }
  /** The limits of `finding` count files from the first. `needed` were optimized in each of its trials. */
  | { readonly is: 'none'; readonly finding: Exclude<Finding, { is: 'found' }>; readonly needed: readonly File[] };

/**
 * The test fails with all `files` optimized. This finds the shortest run of them from the first with which it still
 * does, so the last of that run is needed. If that file is not enough by itself, it stays optimized, and the same is
 * done for the files before it.
 */
export async function searchFiles<File>(
  files: readonly File[],
  trial: (optimized: readonly File[], left: number) => Promise<Verdict>,
): Promise<FileFinding<File>> {
  const needed: File[] = [];
  for (let total = files.length; total > 0 || needed.length === 0; ) {
    const finding = await search(total, 'bad', (limit, left) => trial([...files.slice(0, limit), ...needed], left));
    if (finding.is === 'ends' && needed.length > 0) break;
    if (finding.is !== 'found') return { is: 'none', finding, needed };
    total = finding.limit - 1;
    needed.push(files[total]);
  }
  return { is: 'found', needed };
}
