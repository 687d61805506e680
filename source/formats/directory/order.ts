import type { FileFacts } from '../../input/directory.js';
import type { Problems } from '../../ir/problems.js';
import { PAUSE_MILLISECONDS, reportStale } from '../dumps/stale-files.js';
import type { DumpFile } from '../format.js';

export type FoundFile = DumpFile & FileFacts;

/** If the files' times go back in the order more often than this, they are those of a copy, and tell nothing. */
const MOST_COMPILES = 8;

function byOrder({ order: a }: DumpFile, { order: b }: DumpFile): number {
  for (let at = 0; at < Math.min(a.length, b.length); at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

const goesBack = (a: DumpFile, b: DumpFile): boolean =>
  byOrder(a, b) >= 0 && (a.lane === b.lane || a.lane === undefined || b.lane === undefined);

const byName = (a: DumpFile, b: DumpFile): number => (a.path < b.path ? -1 : 1);

/** A file that has the same place as the one before it, which cannot be in one compile. */
const clashIn = (files: FoundFile[]): FoundFile | undefined =>
  files.find((file, at) => at > 0 && byOrder(files[at - 1], file) === 0);

/**
 * Takes a series in order, and leaves out what earlier compiles left in it. A compiler writes its files in order, so
 * when they are sorted by time, another compile begins wherever the order goes back.
 */
function latestCompile(files: FoundFile[], problems: Problems): FoundFile[] {
  const byTime = files.toSorted((a, b) => a.modified - b.modified);
  const starts = [...byTime.keys()].filter((at) => at > 0 && goesBack(byTime[at - 1], byTime[at]));
  const followsPause = (at: number): boolean => byTime[at].modified - byTime[at - 1].modified > PAUSE_MILLISECONDS;
  const clash = clashIn(files);
  const pause = starts.findLast(followsPause);
  if (!clash && pause === undefined) return files;
  const start = starts.at(-1) ?? 0;
  const latest = byTime.slice(start);
  // With no clash, a late file in the middle of the order may only have been edited.
  const isCompile = clash
    ? byTime[start - 1]?.modified < latest[0].modified
    : latest[0] === files[0] && latest.length > 1;
  if (isCompile && (start === pause || starts.length < MOST_COMPILES)) {
    reportStale(problems, start, { file: byTime[0].path });
    return latest;
  }
  const sign = clash ? 'another file has the same number' : 'this file is newer than some that follow it';
  const message = `${sign}, so the dumps may be of several compiles; empty the directory and compile again`;
  problems.add('mixed-files', message, { file: (clash ?? byTime[pause as number]).path });
  return files;
}

/** The files in the compiler's order: one series after another, the oldest first, and each as it was last compiled. */
export function inOrder(files: readonly FoundFile[], problems: Problems, interleaves: boolean = false): FoundFile[] {
  const series = new Map<string, FoundFile[]>();
  for (const file of files.toSorted((a, b) => byOrder(a, b) || byName(a, b))) {
    const members = series.get(file.series);
    if (members) members.push(file);
    else series.set(file.series, [file]);
  }
  return Array.from(series.values(), (members) => (interleaves ? members : latestCompile(members, problems)))
    .sort(([a], [b]) => a.modified - b.modified || byName(a, b))
    .flat();
}
