/** Pairs lines by the numbers of their results, where a snapshot has a `numbering`. */
import { describeLocation } from '../ir/location.js';
import type { Pairing } from './pairing.js';
import { sameSnapshot } from './same.js';
import { type Lists, NONE, type Side } from './side.js';
import type { Node } from './snapshot.js';
import { FAN_OUT } from './weights.js';

/** Pairs all nodes if the snapshots differ in their numbers alone, which would then only mislead. */
export function matchRenumbered(pairing: Pairing): boolean {
  const [before, after] = [pairing.before.snapshot, pairing.after.snapshot];
  const hasNumbers = after.numbering !== undefined || after.blocks[0]?.uid !== undefined;
  if (!hasNumbers || !sameSnapshot(before, after)) return false;
  for (const { index } of after.nodes) pairing.join(index, index);
  return true;
}

function linkedNumbers(side: Side, { starts, items }: Lists, { index }: Node): string[] {
  const linked = items.subarray(starts[index], Math.min(starts[index + 1], starts[index] + FAN_OUT));
  return [...linked].flatMap(
    (each) => side.nodes[each].number ?? (side.nodes[each].kind === 'value' ? side.nodes[each].name : undefined) ?? [],
  );
}

/** A line that is rewritten keeps its place in the source, a user, or its text and an operand. A new one keeps none. */
function isSameLine({ before, after }: Pairing, old: Node, fresh: Node): boolean {
  const links = (lists: 'users' | 'operands'): { any: boolean; shared: boolean } => {
    const [olds, news] = [linkedNumbers(before, before[lists], old), linkedNumbers(after, after[lists], fresh)];
    return { any: olds.length + news.length > 0, shared: news.some((number) => olds.includes(number)) };
  };
  if (old.location && old.location === fresh.location) return true;
  const operands = links('operands');
  if (old.shape?.key === fresh.shape?.key && (operands.shared || !operands.any)) return true;
  return links('users').shared || (operands.shared && old.shape?.opcode === fresh.shape?.opcode);
}

export function matchNumbers(pairing: Pairing): void {
  const { before, after } = pairing;
  if (!pairing.keepsNumbers) return;
  const lines = new Map(before.nodes.map(({ number, index }) => [number, index]));
  lines.delete(undefined);
  for (const fresh of after.nodes) {
    const old = lines.get(fresh.number) ?? NONE;
    if (pairing.open(old, fresh.index) && isSameLine(pairing, before.nodes[old], fresh)) pairing.join(old, fresh.index);
  }
}

/** Pairs a line that has no number to go by with the only free one of its opcode at its place in the source. */
export function matchUnnumbered(pairing: Pairing): void {
  const { before, after } = pairing;
  if (after.snapshot.numbering === undefined) return;
  const placesOf = ({ nodes }: Side, free: readonly number[]): Map<string, number> => {
    const places = new Map<string, number>();
    for (const { index, location, shape } of free.map((each) => nodes[each])) {
      const key = location && `${describeLocation(location)} ${shape?.opcode}`;
      if (key) places.set(key, places.has(key) ? NONE : index);
    }
    return places;
  };
  const olds = placesOf(before, pairing.freeBefore());
  for (const [key, fresh] of placesOf(after, pairing.freeAfter())) {
    const old = olds.get(key) ?? NONE;
    if (!pairing.open(old, fresh)) continue;
    if (!before.nodes[old].number || !after.nodes[fresh].number) pairing.join(old, fresh);
  }
}
