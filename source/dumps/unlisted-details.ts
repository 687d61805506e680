/**
 * A dump of one function has `#3` and `!12`, but not what they hold, so a pass can rewrite one unseen. That comes to
 * light when a later dump lists the content again.
 */
import { differingDetails, sameBody } from '../ir/body.js';
import type { Editor } from '../ir/editor.js';
import type { Id } from '../ir/names.js';
import { match } from '../match/match.js';
import { Side } from '../match/side.js';
import { type Shape, type Snapshot, sameSnapshot } from '../match/snapshot.js';
import type { Written } from '../match/transition.js';

/** Pseudo-ids, for the signature and for a line that is new. */
const [SIGNATURE, NO_LINE] = [-1, -2];

/** A line whose text is unchanged, with the content of its attributes and metadata as last printed and as printed now. */
export interface Rewrite {
  readonly id: Id;
  readonly before: Shape;
  readonly after: Shape;
}

function* linesWithDetails({ signature, nodes }: Snapshot, idOf: (index: number) => Id): Generator<[Id, Shape]> {
  if (signature.body.shape.details) yield [SIGNATURE, signature.body.shape];
  for (const { index, shape } of nodes) if (shape?.details) yield [idOf(index), shape];
}

const shapesById = ({ side, ids }: Written): Map<Id, Shape> =>
  new Map(linesWithDetails(side.snapshot, (index) => ids[index]));

/** `listed` and `next` come with definitions. `current`, the dump just before `next`, does not. */
export function unseenRewrites(listed: Written, current: Written, next: Snapshot): Rewrite[] {
  const before = shapesById(listed);
  if (before.size === 0) return [];
  const between = shapesById(current);
  const partners = sameSnapshot(current.side.snapshot, next) ? undefined : match(current.side, new Side(next)).backward;
  const idOf = (index: number): Id => current.ids[partners ? partners[index] : index] ?? NO_LINE;
  return [...linesWithDetails(next, idOf)].flatMap(([id, after]) => {
    const [old, unlisted] = [before.get(id), between.get(id)];
    const readsAlike = old && unlisted && sameBody(old, unlisted) && sameBody(unlisted, after);
    return readsAlike && differingDetails(after, old).length > 0 ? [{ id, before: old, after }] : [];
  });
}

/** Sets each line's details to those of one side. Each line that this changes is one step. */
export function writeDetails(editor: Editor, rewrites: readonly Rewrite[], side: 'before' | 'after'): void {
  for (const { id, [side]: shape } of rewrites) {
    const { signature } = editor.head;
    const body = { ...(editor.bodyOf(id) ?? signature.body), details: shape.details };
    if (id === SIGNATURE) editor.setSignature({ ...signature, body });
    else editor.update(id, body);
    if (editor.pending === 'change') editor.commit();
  }
  if (editor.pending !== 'none') editor.commit();
}
