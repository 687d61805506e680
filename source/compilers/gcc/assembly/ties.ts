/**
 * Ties each line of a function's assembly to the insn that printed it.
 *
 * `-dp` names the insn of only the first line that it prints, and a label has its number. These lines are *anchors*. The
 * lines between two anchors come from the first anchor itself, or from the insns that lie between the two in the RTL.
 */

import type { AssemblyLine } from '../../../ir/assembly.js';
import type { Link } from './chain.js';
import type { ListedLine } from './listing.js';

interface Tie {
  readonly link: Link | undefined;
  readonly isGuess: boolean;
}

/** The lines from one anchor up to the next, and the RTL from its insn or label up to that of the next. */
interface Stretch {
  readonly anchor: ListedLine | undefined;
  readonly lines: readonly ListedLine[];
  readonly first: Link | undefined;
  readonly between: readonly Link[];
  readonly next: Link | undefined;
}

const NO_TIE: Tie = { link: undefined, isGuess: false };
/** The size of every instruction on AArch64, and on most other targets where they have one size. */
const WORD = 4;
/** The call that `-pg` adds, for which there is no insn. */
const PROFILES = /\b_*(?:mcount|fentry)/;
/** Thumb's `it`, which is printed just before the first instruction that it makes conditional. */
const PRECEDES = /^\s*it[te]{0,3}\s/;

/** The place in the chain of each anchor. `agrees` is false if the assembly is not what this RTL prints. */
function findAnchors(
  lines: readonly ListedLine[],
  chain: readonly Link[],
): { anchors: Map<ListedLine, number>; agrees: boolean } {
  const byUid = new Map(chain.map(({ uid }, at) => [uid, at]));
  const byNumber = new Map(chain.map(({ labelNumber }, at) => [labelNumber, at]));
  const anchors = new Map<ListedLine, number>();
  let [agrees, latest] = [true, -1];
  for (const line of lines) {
    const { annotation, labelNumber } = line;
    const at = annotation ? byUid.get(annotation.uid) : labelNumber && byNumber.get(labelNumber);
    const isSame = typeof at === 'number' && (!annotation || chain[at].patternName === annotation.patternName);
    if (isSame) anchors.set(line, at);
    if (!annotation) continue;
    agrees &&= isSame && at > latest;
    if (isSame) latest = at;
  }
  return { anchors, agrees };
}

function* stretchesOf(
  lines: readonly ListedLine[],
  chain: readonly Link[],
  anchors: ReadonlyMap<ListedLine, number>,
): Generator<Stretch> {
  let anchor: ListedLine | undefined;
  let [from, after]: [number, ListedLine[]] = [-1, []];
  for (const line of [...lines, undefined]) {
    const to = line ? anchors.get(line) : chain.length;
    if (to === undefined) {
      after.push(line as ListedLine);
      continue;
    }
    yield { anchor, lines: after, first: chain[from], between: chain.slice(from + 1, to), next: chain[to] };
    [anchor, from, after] = [line, to, []];
  }
}

/** The tie of the stretch's lines that are neither inline assembly nor labels. */
function tieOfRest({ anchor, lines, first, between, next }: Stretch, hasWords: boolean): Tie {
  if (first?.kind === 'label' && between[0]?.kind === 'table') return { link: between[0], isGuess: false };
  const branch = between.find(({ kind }) => kind === 'branch');
  if (branch) return { link: branch, isGuess: true };
  const count = lines.filter(({ kind, statement }) => kind === 'instruction' && statement === undefined).length;
  const { annotation } = anchor ?? {};
  // The comment may be on an insn's last line, as where MIPS fills a delay slot with a `nop`.
  const isFull = hasWords && annotation?.length === WORD && anchor?.kind === 'instruction' && count > 0;
  if (annotation && !isFull) {
    // The insn's length proves that the lines are its own, if they fill it exactly.
    const fills = hasWords && annotation.length === WORD * (count + (anchor?.kind === 'instruction' ? 1 : 0));
    return { link: first, isGuess: !fills };
  }
  // After a label, mere data is a pool of constants.
  if (count === 0) return NO_TIE;
  return { link: [...between, next].find((link) => link && link.kind !== 'label'), isGuess: true };
}

function* tiesIn(stretch: Stretch, hasWords: boolean): Generator<[ListedLine, Tie]> {
  const { anchor, lines, first, between, next } = stretch;
  if (anchor) yield [anchor, { link: first, isGuess: false }];
  const statements = [...new Set(lines.flatMap(({ statement }) => statement ?? []))];
  const asms = between.filter(({ kind }) => kind === 'asm');
  const rest = tieOfRest(stretch, hasWords);
  for (const line of lines) {
    const { statement, kind, annotation, text } = line;
    if (statement !== undefined)
      yield [line, { link: asms[statement - statements[0]], isGuess: asms.length !== statements.length }];
    else if (kind === 'label' || annotation || PROFILES.test(text)) yield [line, NO_TIE];
    else yield [line, PRECEDES.test(text) && line === lines.at(-1) ? { link: next, isGuess: true } : rest];
  }
}

export function tieLines(lines: readonly ListedLine[], chain: readonly Link[]): AssemblyLine[] {
  const { anchors, agrees } = findAnchors(lines, chain);
  const hasWords = lines.every(({ annotation }) => !annotation || (annotation.length ?? Number.NaN) % WORD === 0);
  const tied: AssemblyLine[] = [];
  for (const stretch of stretchesOf(lines, chain, anchors)) {
    for (const [{ text, kind, isHidden }, { link, isGuess }] of tiesIn(stretch, hasWords)) {
      if (isHidden) continue;
      if (link?.id === undefined) tied.push({ text, kind });
      else
        tied.push({ text, kind, id: link.id, location: link.location, ...((isGuess || !agrees) && { isGuess: true }) });
    }
  }
  return tied;
}
