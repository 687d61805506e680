import { sameBody } from '../ir/body.js';
import { NameKind, type Node, type OpenBody, type Snapshot } from './snapshot.js';

function sameLine(a: OpenBody | Node, b: OpenBody | Node): boolean {
  const sameText =
    a.shape === b.shape || (a.shape !== undefined && b.shape !== undefined && sameBody(a.shape, b.shape));
  return sameText && a.references.every(({ index }, at) => b.references[at]?.index === index);
}

const sameName = (a: Node, b: Node): boolean =>
  a.name === b.name || (a.nameKind === NameKind.Positional && b.nameKind === NameKind.Positional);

/** Whether two dumps say the same, numbers and asides apart. It needs no matching: their nodes are then in one order. */
export function sameSnapshot(a: Snapshot, b: Snapshot): boolean {
  return (
    a === b ||
    (a.nodes.length === b.nodes.length &&
      sameLine(a.signature.body, b.signature.body) &&
      a.nodes.every((node, at) => sameName(node, b.nodes[at]) && sameLine(node, b.nodes[at])))
  );
}
