/**
 * Tells apart the compiles whose dumps lie in one directory. GCC overwrites only the files of the passes that it runs,
 * and takes a function at a time through a stretch of them, so the files' times do not follow their numbers.
 */
import type { Problems } from '../../../ir/problems.js';
import { PAUSE_MILLISECONDS, reportStale } from '../../dumps/stale-files.js';
import type { PassFile } from './pass-file.js';

/** GCC's own functions, such as a sanitizer's constructor, may be made at the very end and be lowered then. */
const LATE_FUNCTION = /\b_(?:sub_[ID]|GLOBAL)_|\.[a-z_]\S* \(/;
/** Every function goes through these passes before any goes through those from `AFTER_LOWERING` on. */
const LOWERING = /^(?:omplower|lower|eh|cfg)$/;
const AFTER_LOWERING = /^(?:visibility|fixup_cfg1|ssa)$/;

const timeOf = ({ facts }: PassFile): number => facts?.modified ?? 0;

const latestOf = (files: readonly PassFile[]): PassFile | undefined =>
  files.reduce<PassFile | undefined>((best, file) => (best && timeOf(best) > timeOf(file) ? best : file), undefined);

/** IPA passes write again long after their turn, as does `combine` with its totals, and `gimple` for what is outlined. */
const isWrittenInTurn = ({ name, bodies }: PassFile): boolean =>
  bodies.length > 0 && name?.kind !== 'ipa' && name?.pass !== 'combine' && name?.pass !== 'gimple';

/** The files in which a function has another number than in the newest: the source was not the same. */
function ofOtherSource(files: readonly PassFile[]): PassFile[] {
  const uids = new Map<string, string>();
  return files
    .toSorted((a, b) => timeOf(b) - timeOf(a))
    .filter(({ sections }) => {
      const differs = sections.some(({ symbol, identity: own }) => (uids.get(symbol) ?? own) !== own);
      if (!differs) for (const { symbol, identity: own } of sections) uids.set(symbol, own);
      return differs;
    });
}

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
    .filter((file) => timeOf(file) < timeOf(first) && (followsAll(file) || hasLastFunction(file)));
}

/** A plain copy has its files in any order of time. It is told by `first` being new, and not overwritten. */
function isCopy(first: PassFile, older: PassFile): boolean {
  const { created = 0, modified = 0 } = first.facts ?? {};
  const isOverwritten = created > 0 && created < timeOf(older);
  const keptItsTime = created > modified + PAUSE_MILLISECONDS;
  return !isOverwritten && !keptItsTime && modified - timeOf(older) <= PAUSE_MILLISECONDS;
}

/** The files, in their order, less those that an earlier compile left. */
export function latestCompile(files: readonly PassFile[], problems: Problems): PassFile[] {
  const first = files.find(isWrittenInTurn);
  const older = first && latestOf(olderThan(first, files));
  const mismatched = ofOtherSource(files);
  const newestStale = latestOf([...mismatched, ...(older && !isCopy(first, older) ? [older] : [])]);
  // In a copy, only the numbers can be trusted.
  const witnesses = [first, latestOf(files)].filter((file) => file && !mismatched.includes(file)) as PassFile[];
  const isOrdered =
    newestStale && witnesses.some((file) => timeOf(file) > timeOf(newestStale) && !isCopy(file, newestStale));
  const isStale = (file: PassFile): boolean =>
    mismatched.includes(file) || (isOrdered === true && timeOf(file) <= timeOf(newestStale));
  const [stale, kept] = [files.filter(isStale), files.filter((file) => !isStale(file))];
  if (stale.length > 0) reportStale(problems, stale.length, { line: stale[0].line });
  warnOfMixture(kept, problems);
  return kept;
}

/** A pass that was dumped again on its own leaves a file much newer than the last that holds the same function. */
function warnOfMixture(files: readonly PassFile[], problems: Problems): void {
  const suspect = files.find((file, at) => {
    if (at > 0 && files[at - 1].name?.number === file.name?.number) return true;
    const isInTurn = isWrittenInTurn(file) && !LATE_FUNCTION.test(file.bodies[file.bodies.length - 1].signature);
    const following = files[at + 1];
    return (
      isInTurn &&
      following !== undefined &&
      timeOf(file) - timeOf(following) > PAUSE_MILLISECONDS &&
      olderThan(file, [file, following]).length > 0
    );
  });
  if (!suspect) return;
  const message = 'the dumps around this file may be of several compiles; empty the directory and compile again';
  problems.add('mixed-files', message, { line: suspect.line });
}
