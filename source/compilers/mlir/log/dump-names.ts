/** The layout of the files that `--mlir-print-ir-tree-dir` writes. */

import type { DumpFile } from '../../../dumps/format.js';
import { cached } from '../../../ir/collections.js';

/** `2_7_cse.mlir`: a count for each operation from the top module down, and the pass. */
const NAME = /^(\d{1,9}(?:_\d{1,9})*)_.*\.mlir$/;

/** A directory is named after an operation and its symbol: `func_func_f`. */
export const entersTree = (path: string): boolean => /(?:^|\/)[a-z]\w*_[a-z]\w*_[^/]+\/?$/.test(path);

/** Picks the dumps among some paths, and orders them so that those of one operation stay together, as in a log. */
export function mlirDumpsAmong(paths: readonly string[]): DumpFile[] {
  const ranks = new Map<string, number>();
  const rankOf = (directory: string): number => cached(ranks, directory, () => ranks.size);
  return paths.toSorted().flatMap((path) => {
    const parts = path.split('/');
    const counts = NAME.exec(parts.pop() as string)?.[1].split('_');
    if (!counts) return [];
    const directoryAt = (level: number): string =>
      parts.slice(0, Math.max(0, parts.length - counts.length + 1 + level)).join('/');
    const order = counts.flatMap((count, level) => [rankOf(directoryAt(level)), Number(count)]);
    return { path, series: directoryAt(0), order, lane: counts.length > 1 ? parts.join('/') : undefined };
  });
}
