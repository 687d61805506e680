import { DELETED_PREFIX, type Id, type NameSpan, withoutDeletedPrefix } from '../ir/names.js';
import type { State } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';
import { describeRegion, hasRegions } from './nesting.js';
import { definitionsOf, isAlive } from './uses.js';

/** Resolves a typed name, with or without its sigil, and in any of the format's spellings. */
export function resolveTypedName({ nameIndex, syntax }: Timeline, typed: string): string {
  const bare = syntax.bare(typed);
  return [typed, ...syntax.spellings(bare)].find((name) => nameIndex.holders(name).length > 0) ?? bare;
}

/** When an entity had a name. The name with `DELETED_PREFIX` counts too. */
export function spansOf({ names }: Timeline, id: Id, name: string): NameSpan[] {
  return [name, DELETED_PREFIX + name].flatMap((each) => names.spansOf(id, each)).sort((a, b) => a.from - b.from);
}

export interface NameHolder {
  readonly id: Id;
  /** Whether it has the name, and is in the function, at the given step. */
  readonly current: boolean;
  /** The last step, up to the given one, at which it had the name; or else the first step at which it has. */
  readonly step: number;
}

/** Every entity that ever had a name: the current one first, then earlier ones, latest first, then later ones. */
export function holdersOf(timeline: Timeline, state: State, name: string): NameHolder[] {
  const holders = timeline.nameIndex.holders(name).map((id) => {
    const touches = timeline.touches.changesOf(id);
    const firstStep = (touches[0] ?? timeline.touches.usesOf(id)[0])?.step ?? 0;
    const last = touches.at(-1);
    const isGone =
      last !== undefined &&
      (last.edit.type === 'remove' || last.edit.type === 'remove-block') &&
      ((last.instruction?.id ?? id) === id || !isAlive(timeline, timeline.stateAt(last.step), id));
    const spans = timeline.names.spansOf(id, name);
    const past = spans.findLast(({ from }) => Math.max(from, firstStep) <= state.step);
    const step = past
      ? Math.min(state.step, past.until - 1, isGone ? Math.max(firstStep, last.step - 1) : Infinity)
      : Math.max(firstStep, spans[0].from);
    const hasName = spans.some(({ from, until }) => from <= state.step && state.step < until);
    return { id, step, current: hasName && isAlive(timeline, state, id) };
  });
  const distance = ({ current, step }: NameHolder): number =>
    current ? -1 : step <= state.step ? state.step - step : step;
  return holders.sort((a, b) => distance(a) - distance(b));
}

export interface SameNamedValue {
  readonly id: Id;
  readonly place: string;
  /** Set for a source-level name. A variable may move between locals, so they need not have the name at once. */
  readonly isInSource?: true;
}

/** The values that share a name, as in sibling regions, with where each is. Empty unless there are several. */
export function sameNamedValues(timeline: Timeline, state: State, name: string): SameNamedValue[] {
  const { names } = timeline;
  const variables = [...names.inSource].flatMap(([id, since]): SameNamedValue | [] => {
    const from = since.get(name);
    const step = timeline.passAt(from ?? 0)?.to ?? timeline.opening;
    return from === undefined ? [] : { id, place: withoutDeletedPrefix(names, id, step), isInSource: true };
  });
  if (variables.length > 1) return variables;
  const current = hasRegions(state) ? holdersOf(timeline, state, name).filter((holder) => holder.current) : [];
  const placeOf = (id: Id): string => {
    const block = definitionsOf(timeline, state, id)[0]?.block;
    return block === undefined ? 'the function' : describeRegion(state, state.order.indexOf(block));
  };
  return current.length > 1 ? current.map(({ id }) => ({ id, place: placeOf(id) })) : [];
}

const byLengthThenAlphabet = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

/** The names, past and present, that begin with what was typed. */
export function completions({ nameIndex, syntax }: Timeline, typed: string): string[] {
  const prefix = syntax.bare(typed);
  return [...nameIndex.matching((name) => name.startsWith(prefix) && !name.startsWith(DELETED_PREFIX))].sort(
    byLengthThenAlphabet,
  );
}

/** Edit distance in which swapping two neighbours is one edit (optimal string alignment). */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? twoAbove[j - 2] + 1 : Infinity;
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]), swap);
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}

/** Suggestions for a mistyped name, nearest first. */
export function nearNames({ nameIndex, syntax }: Timeline, typed: string, most = 5): string[] {
  const wanted = syntax.bare(typed).toLowerCase().slice(0, 64);
  const allowed = wanted.length > 4 ? 2 : 1;
  const scores = new Map<string, number>();
  nameIndex.each((name) => {
    if (scores.size > 1000 || name.startsWith(DELETED_PREFIX)) return;
    const lower = name.toLowerCase();
    const edits = Math.abs(lower.length - wanted.length) <= allowed ? editDistance(wanted, lower) : Infinity;
    // A version of a variable, such as `s_5`, is nearer than any misspelling.
    if (lower.startsWith(wanted) && /^[._]\d/.test(lower.slice(wanted.length))) scores.set(name, 0.5);
    else if (edits <= allowed || lower.includes(wanted)) scores.set(name, Math.min(edits, allowed + 0.5));
  });
  return [...scores]
    .sort(([a, x], [b, y]) => x - y || byLengthThenAlphabet(a, b))
    .slice(0, most)
    .map(([name]) => name);
}
