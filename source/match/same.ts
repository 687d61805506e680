/**
 * "Did it change?" has one answer, `sameBody`. These put that question to whole snapshots, and give the one shortcut:
 * a line that is printed exactly as before.
 */
import { sameBody } from '../ir/body.js';
import { NameKind, type Node, type OpenBody, type Snapshot } from './snapshot.js';

type Text = OpenBody | Node;

/** `partners` gives each node of the later snapshot its index in the earlier; without it, they have the same. */
function sameReferences(before: Text, after: Text, partners?: Int32Array): boolean {
  for (let at = 0; at < after.references.length; at++) {
    const { index } = after.references[at];
    if ((partners ? partners[index] : index) !== before.references[at]?.index) return false;
  }
  return true;
}

/** Whether a line needs no edit at all. One that does may still be no change, as when only an aside differs. */
export const isReprinted = (before: Text | undefined, after: Text, partners: Int32Array): boolean =>
  before !== undefined && before.shape === after.shape && sameReferences(before, after, partners);

function sameLine(before: Text, after: Text): boolean {
  const [a, b] = [before.shape, after.shape];
  return (a && b ? sameBody(a, b) : a === b) && sameReferences(before, after);
}

const sameName = (a: Node, b: Node): boolean =>
  a.name === b.name || (a.nameKind === NameKind.Positional && b.nameKind === NameKind.Positional);

/** Whether no change lies between two snapshots. It needs no matching: their nodes are then in one order. */
export function sameSnapshot(a: Snapshot, b: Snapshot): boolean {
  return (
    a === b ||
    (a.nodes.length === b.nodes.length &&
      sameLine(a.signature.body, b.signature.body) &&
      a.nodes.every((node, at) => sameName(node, b.nodes[at]) && sameLine(node, b.nodes[at])))
  );
}
