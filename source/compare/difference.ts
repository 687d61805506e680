/** The line-by-line difference of two states from different traces, laid out side by side. */
import type { IndexPair } from '../ir/alignment.js';
import { append, longestIncreasing } from '../ir/collections.js';
import type { Id } from '../ir/names.js';
import { namingOf, printBody, withDetails } from '../ir/print.js';
import { sameText } from '../ir/qualifiers.js';
import { holdsRegions, isImplicit, regionKey, regionOf } from '../ir/regions.js';
import type { State } from '../ir/state.js';
import { linesOf, matchStates, pairInOrder, type StateLine, sameWording } from '../match/states.js';
import type { ChangeKind, Counts, PrintedChange } from '../queries/diff.js';
import { type Both, both, SIDES } from './sides.js';

/** A line of A with the matching line of B, or a line that only one side has. */
export interface LinePair {
  readonly lines: Both<StateLine | undefined>;
  /** What would turn A's line into B's; undefined if they are the same. */
  readonly kind: Exclude<ChangeKind, 'renamed'> | undefined;
  /** Whether only the details differ, such as the contents of an attribute group, which only some dumps show. */
  readonly isInDetails?: boolean;
}

/** A row of the two listings side by side. A moved line has two rows, one at its position on each side. */
export interface Row {
  readonly pair: LinePair;
  readonly shows: Both<boolean>;
}

/** How two states differ, which may be of different traces. A side that lacks the function has no state. */
export interface Difference {
  readonly states: Both<State | undefined>;
  /** Maps each id of A to the matching id of B. */
  readonly partners: ReadonlyMap<Id, Id>;
  readonly rows: readonly Row[];
  /** The pairs that differ, in the order of the rows. */
  readonly changes: readonly LinePair[];
}

/** The longest run of matches that is in the same order on both sides. `matches` must be in A's order. */
const inOrder = (matches: readonly IndexPair[]): IndexPair[] =>
  longestIncreasing(matches.map(([, b]) => b)).map((at) => matches[at]);

/** Pairs the values that have no line of their own, such as registers, by their positions in equal lines. */
function pairUnlistedValues([a, b]: Both<StateLine[]>, matches: readonly IndexPair[], partners: Map<Id, Id>): void {
  const [ownA, ownB] = [a, b].map((lines) => new Set(lines.map(({ id }) => id)));
  const taken = new Set(partners.values());
  for (const [left, right] of matches) {
    if (a[left].wording.text !== b[right].wording.text) continue;
    a[left].wording.references.forEach((id, at) => {
      const other = b[right].wording.references[at];
      if (partners.has(id) || taken.has(other) || ownA.has(id) || ownB.has(other)) return;
      partners.set(id, other);
      taken.add(other);
    });
  }
}

/** The matches that did not move: blocks within their region, and instructions within their block. */
function unmoved(
  [a, b]: Both<StateLine[]>,
  matches: readonly IndexPair[],
  partners: ReadonlyMap<Id, Id>,
  isOrdered: boolean,
): Set<IndexPair> {
  const groups = new Map<Id | string | undefined, IndexPair[]>();
  for (const match of matches) {
    const { entity, block, body, piece } = a[match[0]];
    if (piece > 0) continue;
    if (entity !== 'instruction') append(groups, `region ${regionKey(regionOf(body))}`, match);
    else if (partners.get(block as Id) === b[match[1]].block) append(groups, block, match);
  }
  return new Set(
    [...groups].flatMap(([block, group]) => (isOrdered || typeof block === 'string' ? inOrder(group) : group)),
  );
}

function layOut(
  [a, b]: Both<StateLine[]>,
  matches: readonly IndexPair[],
  pairOf: (match: IndexPair) => LinePair,
): Row[] {
  const pairs = both(() => new Map<number, LinePair>());
  for (const match of matches) {
    const pair = pairOf(match);
    for (const side of SIDES) pairs[side].set(match[side], pair);
  }
  const rows: Row[] = [];
  let [left, right] = [0, 0];
  for (const [nextLeft, nextRight] of [...inOrder(matches), [a.length, b.length]]) {
    for (; left < nextLeft; left++)
      rows.push({ pair: pairs[0].get(left) ?? { lines: [a[left], undefined], kind: 'removed' }, shows: [true, false] });
    for (; right < nextRight; right++)
      rows.push({ pair: pairs[1].get(right) ?? { lines: [undefined, b[right]], kind: 'added' }, shows: [false, true] });
    const pair = pairs[0].get(left);
    if (pair) rows.push({ pair, shows: [true, true] });
    [left, right] = [left + 1, right + 1];
  }
  return rows;
}

export function differenceOf(states: Both<State | undefined>): Difference {
  const [first, second] = states;
  const lines = both((side) => (states[side] ? linesOf(states[side]) : []));
  const [a, b] = lines;
  const isComparable = first && second && first.traits.language === second.traits.language;
  const partners = isComparable ? (pairInOrder(a, b) ?? matchStates(first, second)) : new Map<Id, Id>();
  if (first && second) partners.set(a[0].id, b[0].id);
  const places = new Map<Id, number[]>();
  for (const [at, { id }] of b.entries()) append(places, id, at);
  const matches = a.flatMap(({ id, piece }, left): IndexPair[] => {
    const right = places.get(partners.get(id) as Id)?.[piece];
    return right === undefined ? [] : [[left, right]];
  });
  pairUnlistedValues(lines, matches, partners);
  const staying = unmoved(lines, matches, partners, Boolean(first?.traits.ordered && second?.traits.ordered));
  const all = layOut(lines, matches, (match) => {
    const [left, right] = [a[match[0]], b[match[1]]];
    const pair = [left, right] as const;
    if (left.piece > 0) return { lines: pair, kind: undefined };
    const hasSameText =
      sameText(left.wording.text, right.wording.text) &&
      left.wording.references.every((id, at) => partners.get(id) === right.wording.references[at]);
    if (hasSameText && sameWording(left, right)) return { lines: pair, kind: staying.has(match) ? undefined : 'moved' };
    const sameLabels = left.body.details?.length === right.body.details?.length;
    return { lines: pair, kind: 'updated', isInDetails: hasSameText && sameLabels && staying.has(match) };
  });
  const hasRegions = states.some((state) => state && holdsRegions(state.signature.body));
  const isUnprinted = ({ body }: StateLine): boolean => isImplicit(body) || (hasRegions && body.kind === 'unlabelled');
  const rows = all.filter(({ pair }) => !pair.lines.every((line) => !line || isUnprinted(line)));
  const pairs = [...new Set(rows.map(({ pair }) => pair))];
  const changes = pairs.filter(({ kind, lines }) => kind && !lines.some((line) => line?.piece));
  return { states, partners, rows, changes };
}

/** Counts the lines that only B has (added), that only A has (removed), and that differ or moved (changed). */
export interface DifferenceCounts extends Counts {
  /** The lines that differ only in details. They are counted apart, as they come and go with the kind of dump. */
  readonly inDetails: number;
}

export function countDifference({ changes }: Difference): DifferenceCounts {
  const [added, removed] = ['added', 'removed'].map((kind) => changes.filter((each) => each.kind === kind).length);
  const inDetails = changes.filter(({ isInDetails }) => isInDetails).length;
  return { added, removed, changed: changes.length - added - removed - inDetails, inDetails };
}

/** Like `printChanges`: `before` is A's text and `after` is B's, each with its own names. */
export function printDifference({ states, changes }: Difference): PrintedChange[] {
  return changes.map(({ kind, lines }) => {
    const [before, after] = both((side) => {
      const line = lines[side];
      return line ? printBody(withDetails(line.body, lines[1 - side]?.body), namingOf(states[side] as State)) : null;
    });
    const { entity, id } = (lines[1] ?? lines[0]) as StateLine;
    return { kind: kind as ChangeKind, entity, id, before, after };
  });
}
