/**
 * Tells apart the compiles whose dumps lie in one directory. GCC overwrites only the files of the passes that it runs,
 * and takes a function at a time through a stretch of them, so the files' times do not follow their numbers.
 */

import type { ScanContext } from '../../../dumps/format.js';
import {
  PAUSE_MILLISECONDS,
  reportMixture,
  reportOlder,
  reportStale,
  wasWrittenAfter,
} from '../../../dumps/stale-files.js';
import type { Store } from '../../../input/store.js';
import { type Conflict, conflictsIn, ofOtherSource } from './conflicts.js';
import type { PassFile } from './pass-file.js';

/** GCC's own functions, such as a sanitizer's constructor, may be made at the very end and be lowered then. */
const LATE_FUNCTION = /\b_(?:sub_[ID]|GLOBAL)_|\.[a-z_]\S* \(/;
/** Every function goes through these passes before any goes through those from `AFTER_LOWERING` on. */
const LOWERING = /^(?:omplower|lower|eh|cfg)$/;
const AFTER_LOWERING = /^(?:visibility|fixup_cfg1|ssa)$/;

const timeOf = ({ facts }: PassFile): number => facts?.modified ?? 0;

const newestFirst = (files: readonly PassFile[]): PassFile[] => files.toSorted((a, b) => timeOf(b) - timeOf(a));

/**
 * IPA passes write again long after their turn, as does `gimple` for what is outlined, and `combine` with its totals.
 * GCC 7 and before write those to the file of `profile_estimate`.
 */
const isWrittenInTurn = ({ name, bodies }: PassFile): boolean =>
  bodies.length > 0 &&
  name?.earliest === undefined &&
  name?.kind !== 'ipa' &&
  !/^(?:gimple|combine|profile_estimate)$/.test(name?.pass ?? '');

/** The files after `first` that one compile would have written no sooner, and that are older. */
function olderThan(first: PassFile, files: readonly PassFile[]): PassFile[] {
  const { signature, section } = first.bodies[first.bodies.length - 1];
  const isLowering = LOWERING.test(first.name?.pass ?? '') && !LATE_FUNCTION.test(signature);
  const later = isLowering ? files.find(({ name }) => AFTER_LOWERING.test(name?.pass ?? '')) : undefined;
  const followsAll = ({ name }: PassFile): boolean => (name?.number ?? 0) >= (later?.name?.number ?? Infinity);
  const hasLastFunction = ({ bodies }: PassFile): boolean =>
    bodies.some((body) => (section ? body.section?.symbol === section.symbol : body.signature === signature));
  return files
    .slice(files.indexOf(first) + 1)
    .filter(
      (file) =>
        file.name?.earliest === undefined &&
        timeOf(file) < timeOf(first) &&
        (followsAll(file) || hasLastFunction(file)),
    );
}

/** Whether the times say that a file is newer than another, and are not those of a plain copy. */
function isNewer({ facts }: PassFile, { facts: other }: PassFile): boolean {
  if (!facts || !other) return false;
  const keptItsTime = facts.created > facts.modified + PAUSE_MILLISECONDS;
  return keptItsTime ? facts.modified > other.modified : wasWrittenAfter(facts, other);
}

/** The files that are older than the first, or than the one before them, though one compile writes them later. */
function outOfTurn(files: readonly PassFile[]): [newer: PassFile, older: PassFile][] {
  const inTurn = files.filter(isWrittenInTurn);
  return inTurn.flatMap((file, at) => {
    if (at > 0 && LATE_FUNCTION.test(file.bodies[file.bodies.length - 1].signature)) return [];
    const older = olderThan(file, at === 0 ? files : inTurn.slice(at, at + 2));
    return older.map((each): [PassFile, PassFile] => [file, each]);
  });
}

/**
 * The files of the last compile, if the times fit this story: it wrote the first pass's file anew, and all that it
 * wrote is in order, has no conflict, and is newer than the rest.
 */
function lastCompile(files: readonly PassFile[], conflicts: readonly Conflict[], store: Store): PassFile[] | undefined {
  const losers = conflicts.map((conflict) => newestFirst(conflict.files)[conflict.files.length - 1]);
  const [loser] = newestFirst(losers);
  const first = files.find((file) => isWrittenInTurn(file) && timeOf(file) > timeOf(loser));
  if (!first) return undefined;
  const [newestStale] = newestFirst([loser, ...olderThan(first, files)]);
  const latest = files.filter((file) => timeOf(file) > timeOf(newestStale));
  const fits =
    isNewer(first, newestStale) &&
    latest.length > 1 &&
    latest[0].name?.pass === files[0].name?.pass &&
    conflicts.some((conflict) => conflict.files.some((file) => timeOf(file) > timeOf(newestStale))) &&
    outOfTurn(latest).length === 0 &&
    conflictsIn(latest, store).length === 0;
  return fits ? latest : undefined;
}

/** The files that agree on the uids with the newest; in a copy, with the first. */
function ofOneSource(files: readonly PassFile[]): PassFile[] {
  const byTime = newestFirst(files.filter(({ sections }) => sections.length > 0));
  const isCopy = byTime.length === 0 || !isNewer(byTime[0], byTime[byTime.length - 1]);
  const others = new Set(ofOtherSource(isCopy ? files : byTime).map((conflict) => conflict.files[0]));
  return files.filter((file) => !others.has(file));
}

/** The files, in their order, less those that an earlier compile is shown to have left. */
export function withoutStale(files: readonly PassFile[], { store, catalog }: ScanContext): readonly PassFile[] {
  const { problems } = catalog;
  const conflicts = files.length > 1 ? conflictsIn(files, store) : [];
  if (conflicts.length === 0) {
    const pair = outOfTurn(files).find(
      ([{ facts }, older]) => facts && older.facts && wasWrittenAfter(facts, older.facts),
    );
    if (pair) reportOlder(problems, { line: pair[1].line });
    return files;
  }
  const latest = lastCompile(files, conflicts, store);
  const kept = latest ?? ofOneSource(files);
  const stale = files.filter((file) => !kept.includes(file));
  if (stale.length > 0) reportStale(problems, stale.length, { line: stale[0].line });
  if (!latest) reportMixture(problems, conflicts[0].sign, { line: conflicts[0].files[0].line });
  return kept;
}
