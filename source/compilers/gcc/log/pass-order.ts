/** Finds the passes that ran between two dumps: those with no file, and those that are numbered out of order. */

import type { DumpPair, Gap, Gaps } from '../../../dumps/gaps.js';
import type { Store } from '../../../input/store.js';
import { countShared } from '../../../ir/collections.js';
import { type DumpName, fixupsOf, type PassFile, type PassKind, transformsLater } from './pass-file.js';

/** Passes that always run and that nobody dumps alone. Two of one kind show that the kind was dumped with `-all`. */
const DUMPED_ONLY_WITH_ALL: Readonly<Record<PassKind, RegExp>> = {
  tree: /^(?:omplower|fixup_cfg\d|isel)$/,
  ipa: /^(?:visibility|build_ssa_passes|opt_local_passes|free-fnsummary\d)$/,
  rtl: /^(?:vregs|into_cfglayout|dfinit|dfinish)$/,
};
/** The one pass that changes code and has no dump. It runs before `release_ssa`, and again after inlining. */
const STRIP_HINTS = 'strip_predict_hints';
/** Before `whole-program`, the later IPA passes analyse each function, which normalises its loops. */
const SUMMARIES = 'the analyses of later IPA passes';
const HINT = /\/\/ predicted |__builtin_expect\w* \(|\.BUILTIN_EXPECT \(/g;

const hintsIn = (text: string): number => text.match(HINT)?.length ?? 0;

export class GccGaps implements Gaps {
  private readonly complete: ReadonlySet<string>;
  /** The numbers of the files that may lack functions which their pass ran on. */
  private readonly cut: readonly number[];
  /** The lines of the dumps that follow a pass whose file is missing or cut off. */
  private readonly afterGaps = new Set<number>();
  /** The plugins' passes, whose place in the order is inferred. */
  private readonly added: readonly DumpName[];
  /** By the line of a dump, the plugins' passes that may have run just before it. */
  private readonly addedBefore = new Map<number, DumpName[]>();
  private readonly lateFixups: readonly string[];

  constructor(files: readonly PassFile[]) {
    this.lateFixups = fixupsOf(files).late.flatMap(({ name }) => name?.title ?? []);
    const names = files.flatMap(({ name }) => name ?? []);
    this.added = names.filter(({ earliest }) => earliest !== undefined);
    this.cut = files.flatMap(({ name, isCut }) => (name && isCut ? name.number : []));
    const kinds = names.filter(({ kind, pass }) => DUMPED_ONLY_WITH_ALL[kind].test(pass)).map(({ kind }) => kind);
    this.complete = new Set(kinds.filter((kind, at) => kinds.indexOf(kind) < at));
  }

  /** Records that a function's dump after the pass `next`, at `line`, directly follows its dump after `previous`. */
  note(previous: DumpName, next: DumpName, line: number): void {
    const added = this.added.filter(({ earliest = 0, number }) => earliest < next.number && next.number < number);
    if (added.length > 0) this.addedBefore.set(line, added);
    const between: PassKind[] = [previous.kind, next.kind];
    if (previous.kind === 'ipa') between.push('tree');
    // Each sequence of tree passes that follows IPA passes begins with `fixup_cfg`.
    if (next.pass.startsWith('fixup_cfg')) between.push('ipa');
    // No other IPA pass changes a function between `cp` and `inline`, and at link time only those two have files.
    const isTransform = transformsLater(previous) && (transformsLater(next) || previous.pass === 'inline');
    const needed = isTransform ? between.filter((kind) => kind !== 'ipa') : between;
    const isComplete = needed.every((kind) => this.complete.has(kind));
    const passesCut = this.cut.some((number) => number > previous.number && number < next.number);
    if (passesCut || (!isComplete && next.number !== previous.number + 1)) this.afterGaps.add(line);
  }

  at({ before, after, next, line, earlier }: DumpPair): Gap {
    const [had, has] = [hintsIn(before.text), hintsIn(after.text)];
    const isLate = has === 0 && !next.endsWith('(rtl)') && this.lateFixups.some((pass) => earlier.has(pass));
    const covers = had > has && (next === 'release_ssa' || isLate) ? [STRIP_HINTS] : [];
    if (next === 'whole-program (ipa)') covers.push(SUMMARIES);
    for (const { title } of this.addedBefore.get(line) ?? []) covers.push(title);
    return { covers: () => covers, unprinted: () => (this.afterGaps.has(line) ? 'some' : 'none') };
  }
}

/** A file of each kind that is numbered after this pass is of a pass that a plugin or a target added. */
const LAST = { tree: 'optimized', ipa: 'optimized', rtl: 'dfinish (rtl)' };

type Lines = ReadonlySet<string>;

const distance = (a: Lines, b: Lines): number => (a === b ? 0 : a.size + b.size - 2 * countShared(a, b));

/**
 * The first and the last of the files in `others` that `added` may follow. A place costs what the added dump differs
 * from the dumps on both sides, less what those differ from each other.
 */
function placeAmong(added: PassFile, others: readonly PassFile[], store: Store): PassFile[] {
  const costs = others.map(() => 0);
  const bodies = others.map((file) => new Map(file.bodies.map((body) => [body.section?.identity, body])));
  for (const { section, start, end } of added.bodies) {
    if (!section) continue;
    const addedLines: Lines = new Set(store.text(start, end).split('\n'));
    let last: { at: number; text: string; lines: Lines; away: number } | undefined;
    const charge = (until: number, cost: number): void => {
      for (let at = last?.at ?? 0; at < until; at++) costs[at] += cost;
    };
    for (const [at, byIdentity] of bodies.entries()) {
      const body = byIdentity.get(section.identity);
      if (!body?.isWhole) continue;
      const text = store.text(body.start, body.end);
      const lines = text === last?.text ? last.lines : new Set(text.split('\n'));
      const away = lines === last?.lines ? last.away : distance(addedLines, lines);
      charge(at, last ? last.away + away - distance(last.lines, lines) : 2 * away);
      last = { at, text, lines, away };
    }
    charge(others.length, 2 * (last?.away ?? 0));
  }
  const least = Math.min(...costs);
  return [others[costs.indexOf(least)], others[costs.lastIndexOf(least)]];
}

/**
 * Takes files by number, and returns them in the order in which their passes ran. A pass that a plugin adds (or, before
 * GCC 7, a target) is numbered after all others, so its place is found from its text. If later files have the same
 * text, either pass may have made the change. The added pass is then put last, and `GccGaps` names both.
 */
export function withAddedPassesPlaced(files: readonly PassFile[], store: Store): PassFile[] {
  const numbers = new Map(files.map(({ name }) => [name?.title, name?.number]));
  const isAdded = ({ name }: PassFile): boolean => !!name && name.number > (numbers.get(LAST[name.kind]) ?? Infinity);
  const placed = files.filter((file) => !isAdded(file));
  for (const file of files.filter(isAdded)) {
    const name = file.name as DumpName;
    const others = placed.filter((each) => (each.name?.kind === 'rtl') === (name.kind === 'rtl'));
    const [first, last] = placeAmong(file, others, store);
    const at = placed.indexOf(last);
    const before = placed[at].name?.number ?? 0;
    const number = (before + Math.min(before + 1, placed[at + 1]?.name?.number ?? Infinity)) / 2;
    placed.splice(at + 1, 0, { ...file, name: { ...name, number, earliest: first.name?.number } });
  }
  return placed;
}
