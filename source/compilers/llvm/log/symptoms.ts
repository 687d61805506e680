/** Signs in a change that a certain kind of pass had a hand in it. */
import { Role } from '../../../ir/body.js';
import type { Node, Snapshot } from '../../../match/snapshot.js';

/** How many blocks a cycle returns to, by depth-first search: one for each loop. */
export function countLoops({ blocks }: Snapshot): number {
  const successorsOf = ({ instructions }: Node): Node[] => {
    const last = instructions?.at(-1);
    return last?.references.filter((_, at) => last.shape?.roles[at] === Role.Successor) ?? [];
  };
  const [seen, onPath, headers] = [new Set<Node>(), new Set<Node>(), new Set<Node>()];
  const path: { block: Node; rest: Node[] }[] = [];
  const enter = (block: Node): void => {
    seen.add(block);
    onPath.add(block);
    path.push({ block, rest: successorsOf(block) });
  };
  for (const entry of blocks.slice(0, 1)) enter(entry);
  while (path.length > 0) {
    const next = path[path.length - 1].rest.pop();
    if (!next) onPath.delete(path.pop()?.block as Node);
    else if (onPath.has(next)) headers.add(next);
    else if (!seen.has(next)) enter(next);
  }
  return headers.size;
}

function contentsOf({ nodes }: Snapshot): string[] {
  return nodes.flatMap(({ shape }) => shape?.details?.flatMap(({ content }) => content ?? []) ?? []);
}

/** Whether an instruction refers to a group or node that holds what none did before, where both dumps say. */
export function hasNewDetails(before: Snapshot, after: Snapshot): boolean {
  const old = new Set(contentsOf(before));
  return old.size > 0 && contentsOf(after).some((content) => !old.has(content));
}

/** The types of the arguments that each function is called with. */
function callsIn(text: string): Map<string, string> {
  const calls = text.matchAll(/(?:call|invoke) [^@\n]*(@[-\w$.]+|@"[^"]*")\(([^\n]*)\)/g);
  return new Map(Array.from(calls, ([, callee, list]) => [callee, list.match(/(?<=^|, )[^ ,]+/g)?.join() ?? '']));
}

/** Whether a function is called with other types than before, or with a value that is loaded just for the call. */
export function hasRewrittenCall(before: string, after: string): boolean {
  const old = callsIn(before);
  const isRetyped = [...callsIn(after)].some(([callee, types]) => (old.get(callee) ?? types) !== types);
  return isRetyped || (/\.val\d* = load /.test(after) && !/\.val\d* = load /.test(before));
}
