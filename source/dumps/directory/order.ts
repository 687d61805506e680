import type { FileFacts } from '../../input/directory.js';
import { append } from '../../ir/multimap.js';
import type { Problems } from '../../ir/problems.js';
import type { DumpFile } from '../format.js';
import { leftOverTest, reportMixture, reportOlder, reportStale, wasWrittenAfter } from '../stale-files.js';

export type FoundFile = DumpFile & FileFacts;

function byOrder({ order: a }: DumpFile, { order: b }: DumpFile): number {
  for (let at = 0; at < Math.min(a.length, b.length); at++) if (a[at] !== b[at]) return a[at] - b[at];
  return a.length - b.length;
}

const byName = (a: string, b: string): number => (a < b ? -1 : 1);

/** The files that have the same place as the one before, which cannot be in one compile. */
const clashesIn = (files: readonly FoundFile[]): FoundFile[] =>
  files.filter((file, at) => at > 0 && byOrder(files[at - 1], file) === 0);

/** The files that a compiler writes after some other, and that `isNewer` says the other is newer than. */
function outOfTurn(files: readonly FoundFile[], isNewer: (a: FoundFile, b: FoundFile) => boolean): FoundFile[] {
  const newestInLane = new Map<string | undefined, FoundFile>();
  let newest = files[0];
  return files.filter((file) => {
    const { lane, modified } = file;
    const earlier = lane === undefined ? [newest] : [newestInLane.get(lane), newestInLane.get(undefined)];
    if (modified >= (newestInLane.get(lane)?.modified ?? -Infinity)) newestInLane.set(lane, file);
    if (modified > newest.modified) newest = file;
    return earlier.some((other) => other !== undefined && isNewer(other, file));
  });
}

/** The time of the newest file that has the place of `file`. */
const newestAt = (file: FoundFile, files: readonly FoundFile[]): number =>
  Math.max(...files.filter((each) => byOrder(each, file) === 0).map(({ modified }) => modified));

/**
 * The files of a series from a time on, if they look like the whole of its last compile: they are in order, have no
 * clash, and have a file wherever others clash before their end.
 */
function compileSince(began: number, files: readonly FoundFile[], clash: FoundFile): FoundFile[] | undefined {
  const latest = files.filter(({ modified }) => modified >= began);
  const rest = files.filter(({ modified }) => modified < began);
  const places = new Set(latest.map(({ order }) => order.join()));
  const isContested = ({ order }: FoundFile): boolean => places.has(order.join());
  const within = clashesIn(rest).filter((file) => byOrder(file, latest[latest.length - 1]) < 0);
  const fits =
    // One new file among many was only touched.
    (latest.length > 1 || rest.length === 1) &&
    // A copy that goes by name also has all before one clash older, and all after it newer.
    (byOrder(rest[0] ?? clash, clash) >= 0 ||
      (byOrder(latest[0], clash) === 0 && rest.filter(isContested).length > 1)) &&
    [clash, ...within].every(isContested) &&
    clashesIn(latest).length === 0 &&
    outOfTurn(latest, (a, b) => a.modified > b.modified).length === 0;
  return fits ? latest : undefined;
}

/** Takes a series in order, and leaves out what earlier compiles are shown to have left in it. */
function withoutStale(files: FoundFile[], problems: Problems): FoundFile[] {
  const [clash] = clashesIn(files);
  if (!clash) {
    const older = outOfTurn(files, wasWrittenAfter)[0] ?? files.find(leftOverTest(files));
    if (older) reportOlder(problems, { file: older.path });
    return files;
  }
  // The last compile wrote the first file anew, unless it skipped the first passes.
  const latest =
    compileSince(newestAt(files[0], files), files, clash) ?? compileSince(newestAt(clash, files), files, clash);
  if (!latest) {
    reportMixture(problems, 'another file has the same number', { file: clash.path });
    return files;
  }
  const kept = new Set(latest);
  const stale = files.filter((file) => !kept.has(file));
  reportStale(problems, stale.length, { file: stale[0].path });
  return latest;
}

/** The series by their names, each with its files in the compiler's order. */
export function inOrder(files: readonly FoundFile[], problems: Problems, interleaves: boolean = false): FoundFile[][] {
  const series = new Map<string, FoundFile[]>();
  for (const file of files.toSorted((a, b) => byOrder(a, b) || byName(a.path, b.path)))
    append(series, file.series, file);
  return [...series]
    .sort(([a], [b]) => byName(a, b))
    .map(([, members]) => (interleaves ? members : withoutStale(members, problems)));
}
