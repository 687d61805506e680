/**
 * GCC's rules for `dumps/stale-files.ts`. GCC overwrites only the files of the passes that it runs, so -O1 after -O2
 * leaves a mixture. It also takes one function at a time through a range of passes, so the files' times do not follow
 * their numbers.
 *
 * The signs of two compiles are:
 * - two files with one number, or with different uids for one function;
 * - an RTL instruction that is missing from one file and back in a later one;
 * - several GIMPLE statements that come back, after a pass that copies no code or with the rest of the body unchanged;
 * - a function that alternates many times between two texts.
 */

import {
  type Conflict,
  PAUSE_MILLISECONDS,
  repeatedNumbers,
  type StaleRules,
  wasWrittenAfter,
} from '../../../dumps/stale-files.js';
import type { Store } from '../../../input/store.js';
import { append } from '../../../ir/collections.js';
import type { PassFile, PrintedBody } from './pass-file.js';

/** Functions are compared until this much text has been read, which takes a few tenths of a second. */
const COMPARED_BYTES = 32 * 1024 * 1024;
/**
 * How often code must reappear in GIMPLE to count, since SSA versions are reused and passes undo each other. In single
 * compiles of zlib's examples and of random functions, at most one pass restored several lost statements, and no text
 * returned more than 4 times. With the files of -O2 between those of -O1, either happens over a dozen times.
 */
const [LEAST_RETURNS_OF_STATEMENTS, LEAST_RETURNS_OF_TEXT] = [4, 8];

/** The definition of an SSA name, and an RTL instruction. Jumps and notes do reappear, so they do not match. */
const DEFINITION = /^ {2}(?:\[.*?\] )?([\w.]*_\d+) = .*/gm;
const INSTRUCTION = /^\((?:call_)?insn\S* (\d+) /gm;

/** Passes that copy no code. A pass that copies may give the copy the SSA versions that it has just freed. */
const ONLY_SIMPLIFIES = /^(?:fre|ccp|copyprop|dce|cddce|dse|mergephi|uncprop|nrv|optimized)\d*$/;

interface Dump {
  readonly file: PassFile;
  readonly body: PrintedBody;
}

/** Finds a function with another `decl_uid` than earlier in the list, which shows that the source was edited. */
function uidConflicts(files: readonly PassFile[]): Conflict<PassFile>[] {
  const known = new Map<string, { identity: string; file: PassFile }>();
  return files.flatMap((file) => {
    const other = file.sections.find(({ symbol, identity }) => (known.get(symbol)?.identity ?? identity) !== identity);
    const rival = other && known.get(other.symbol);
    if (rival) return { files: [file, rival.file], evidence: 'a function has another uid in another file' };
    for (const { symbol, identity } of file.sections) known.set(symbol, { identity, file });
    return [];
  });
}

/**
 * The dumps of each function, split wherever it is renumbered: at `release_ssa` and at the change to RTL. IPA files are
 * left out, as they are not in the order of time.
 */
function stretchesOf(files: readonly PassFile[]): Dump[][] {
  const stretches = new Map<string, Dump[]>();
  let [stretch, kind] = [0, 'tree'];
  for (const file of files) {
    const { name, bodies } = file;
    if (!name || name.kind === 'ipa') continue;
    if (name.pass === 'release_ssa' || name.kind !== kind) stretch++;
    kind = name.kind;
    for (const body of bodies)
      if (body.section && body.isWhole) append(stretches, `${stretch} ${body.section.identity}`, { file, body });
  }
  return [...stretches.values()];
}

/** Finds removed code that is back in a later file, as when the files alternate between two compiles. */
function reappearingCode(dumps: readonly Dump[], store: Store): Conflict<PassFile>[] {
  const isRtl = dumps[0].file.name?.kind === 'rtl';
  /** For each text and each definition, the last index into `changes` at which it was seen. */
  const texts = new Map<string, { at: number; returns: number }>();
  const definitions = new Map<string, { at: number; text: string }>();
  const sure: Conflict<PassFile>[] = [];
  const possible: Conflict<PassFile>[] = [];
  /** The dumps that differ from the one before. */
  const changes: number[] = [];
  let previous = '';
  for (const [at, { file, body }] of dumps.entries()) {
    const text = store.text(body.start, body.end, 'latin1');
    if (text === previous) continue;
    previous = text;
    const turn = changes.push(at) - 1;
    const since = (last: number): Conflict<PassFile> => ({
      files: [file, dumps[changes[last + 1]].file, dumps[changes[last + 1] - 1].file],
      evidence: 'a function has code again that an earlier file lacks',
    });
    const back: number[] = [];
    for (const [whole, name] of text.matchAll(isRtl ? INSTRUCTION : DEFINITION)) {
      const known = definitions.get(name);
      if (known && known.at < turn - 1 && known.text === whole) back.push(known.at);
      definitions.set(name, { at: turn, text: whole });
    }
    const same = texts.get(text);
    const returns = same ? same.returns + 1 : 0;
    texts.set(text, { at: turn, returns });
    // An RTL uid is never reused. One SSA version may be reused for the same statement, but two only in a copy of code.
    const isSure = isRtl || same !== undefined || ONLY_SIMPLIFIES.test(file.name?.pass ?? '');
    if (back.length > (isRtl ? 0 : 1)) (isSure ? sure : possible).push(since(back[0]));
    else if (same && returns >= LEAST_RETURNS_OF_TEXT) sure.push(since(same.at));
  }
  return possible.length >= LEAST_RETURNS_OF_STATEMENTS ? [...sure, ...possible] : sure;
}

/** The files are those of one source file, in order. */
function conflictsIn(files: readonly PassFile[], store: Store): Conflict<PassFile>[] {
  const found = [...uidConflicts(files), ...repeatedNumbers(files, (a, b) => a.name?.number === b.name?.number)];
  const sized = stretchesOf(files).map((dumps) => ({
    dumps,
    bytes: dumps.reduce((sum, { body }) => sum + body.end - body.start, 0),
  }));
  let compared = 0;
  // Many small functions meet more passes than one large function does.
  for (const { dumps, bytes } of sized.sort((a, b) => a.bytes - b.bytes)) {
    if (compared > COMPARED_BYTES) break;
    compared += bytes;
    found.push(...reappearingCode(dumps, store));
  }
  return found;
}

/** Functions that GCC generates, such as a sanitizer's constructor, may be created and lowered at the very end. */
const LATE_FUNCTION = /\b_(?:sub_[ID]|GLOBAL)_|\.[a-z_]\S* \(/;
/** Every function goes through these passes before any goes through those from `AFTER_LOWERING` on. */
const LOWERING = /^(?:omplower|lower|eh|cfg)$/;
const AFTER_LOWERING = /^(?:visibility|fixup_cfg1|ssa)$/;

const newestFirst = (files: readonly PassFile[]): PassFile[] => files.toSorted((a, b) => b.modified - a.modified);

/**
 * Whether a file's time tells when its pass ran. IPA passes write again much later, as does `gimple` for outlined
 * functions, and `combine` for its totals. GCC 7 and before write those totals to the file of `profile_estimate`.
 */
const isWrittenInTurn = ({ name, bodies }: PassFile): boolean =>
  bodies.length > 0 &&
  name?.earliest === undefined &&
  name?.kind !== 'ipa' &&
  !/^(?:gimple|combine|profile_estimate)$/.test(name?.pass ?? '');

/** The later files that a single compile cannot finish before `first`. */
function finishedAfter(first: PassFile, files: readonly PassFile[]): PassFile[] {
  const { signature, section } = first.bodies[first.bodies.length - 1];
  const isLowering = LOWERING.test(first.name?.pass ?? '') && !LATE_FUNCTION.test(signature);
  const later = isLowering ? files.find(({ name }) => AFTER_LOWERING.test(name?.pass ?? '')) : undefined;
  const followsAll = ({ name }: PassFile): boolean => (name?.number ?? 0) >= (later?.name?.number ?? Infinity);
  const hasLastFunction = ({ bodies }: PassFile): boolean =>
    bodies.some((body) => (section ? body.section?.symbol === section.symbol : body.signature === signature));
  return files
    .slice(files.indexOf(first) + 1)
    .filter((file) => file.name?.earliest === undefined && (followsAll(file) || hasLastFunction(file)));
}

/** Pairs the first file with all that must be finished after it, and each other file with the next. */
function writeOrder(files: readonly PassFile[]): [PassFile, PassFile][] {
  const inTurn = files.filter(isWrittenInTurn);
  return inTurn.flatMap((file, at) => {
    if (at > 0 && LATE_FUNCTION.test(file.bodies[file.bodies.length - 1].signature)) return [];
    const later = finishedAfter(file, at === 0 ? files : inTurn.slice(at, at + 2));
    return later.map((each): [PassFile, PassFile] => [file, each]);
  });
}

/** Whether a file is newer than another. After a copy that preserved the times, as `cp -p` does, any difference counts. */
function isNewer(file: PassFile, other: PassFile): boolean {
  const wasTimePreserved = file.created > file.modified + PAUSE_MILLISECONDS;
  return wasTimePreserved ? file.modified > other.modified : wasWrittenAfter(file, other);
}

/**
 * The oldest file of each conflict is stale, so the last compile wrote only files newer than all of those. That is
 * believed if they are several, begin with the first pass, and include a file of some conflict.
 */
function guessLastCompile(files: readonly PassFile[], conflicts: readonly Conflict<PassFile>[]): PassFile[][] {
  const [stale] = newestFirst(conflicts.map((conflict) => newestFirst(conflict.files)[conflict.files.length - 1]));
  const first = files.find((file) => isWrittenInTurn(file) && file.modified > stale.modified);
  if (!first) return [];
  const outOfOrder = finishedAfter(first, files).filter((file) => file.modified < first.modified);
  const [newestStale] = newestFirst([stale, ...outOfOrder]);
  const isFresh = (file: PassFile): boolean => file.modified > newestStale.modified;
  const fresh = files.filter(isFresh);
  const isPlausible =
    isNewer(first, newestStale) &&
    fresh.length > 1 &&
    fresh[0].name?.pass === files[0].name?.pass &&
    conflicts.some((conflict) => conflict.files.some(isFresh));
  return isPlausible ? [fresh] : [];
}

/** The files whose uids agree with the newest file's; or with the first file's, if a copy has lost the times. */
function withSameUids(files: readonly PassFile[]): PassFile[] {
  const byTime = newestFirst(files.filter(({ sections }) => sections.length > 0));
  const isCopy = byTime.length === 0 || !isNewer(byTime[0], byTime[byTime.length - 1]);
  const others = new Set(uidConflicts(isCopy ? files : byTime).map((conflict) => conflict.files[0]));
  return files.filter((file) => !others.has(file));
}

export const staleRules = (store: Store): StaleRules<PassFile> => ({
  conflictsIn: (files) => conflictsIn(files, store),
  writeOrder,
  guessLastCompile,
  fallback: withSameUids,
  placeOf: ({ line }) => ({ line }),
});
