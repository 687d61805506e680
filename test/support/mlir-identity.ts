/**
 * Scores the matcher against MLIR's locations, which are hidden from it. An operation whose location is unique in its
 * function, before a pass and after it, is taken to be the same one, even if the pass rewrote it in another dialect.
 */
import { openTrace, Replay } from '../../source/index.js';

export interface MlirIdentity {
  /** Such operations, once for each pass that changes their function. */
  cases: number;
  kept: number;
  /** The others: the pass, and the line on each side. */
  lost: string[];
}

const LOCATION = / loc\((?:"(?:[^"\\]|\\.)*"|[^()"\n]|\((?:"(?:[^"\\]|\\.)*"|[^()"\n])*\))*\)/g;

/** Where the ` loc(` begins that ends a line, if one does. Locations nest to any depth. */
function trailingLocation(line: string) {
  if (!line.endsWith(')')) return -1;
  const blanked = line.replace(/"(?:[^"\\]|\\.)*"/g, (text) => '_'.repeat(text.length));
  for (let [at, depth] = [line.length - 1, 0]; at >= 0; at--) {
    depth += blanked[at] === ')' ? 1 : blanked[at] === '(' ? -1 : 0;
    if (depth === 0) return blanked.startsWith(' loc(', at - 4) ? at - 4 : -1;
  }
  return -1;
}

function withoutLocations(line: string) {
  const at = trailingLocation(line);
  return (at < 0 ? line : line.slice(0, at)).replace(LOCATION, '');
}

/** The lines of a function in the dump whose banner is on a line, without its first and last. */
function bodyIn(lines: string[], banner: number, name: string) {
  for (let at = banner; at < lines.length && !lines[at].startsWith('// -----//'); at++) {
    if (!/^\s*\w+\.func .*\{$/.test(lines[at]) || !lines[at].includes(`@${name}(`)) continue;
    const closer = `${/^ */.exec(lines[at])?.[0]}}`;
    let end = at;
    while (!lines[end].startsWith(closer)) end++;
    return lines.slice(at + 1, end);
  }
  return undefined;
}

/** The instructions in the order in which their texts end, which is where their locations are printed. */
function byEnd({ blocks }: ReturnType<Replay['show']>, parent: number | null = null) {
  return blocks
    .filter((block) => block.parent === parent)
    .flatMap(({ instructions }) => instructions.flatMap((each) => [...byEnd({ blocks }, each.id), each]));
}

function byUniqueLocation(body: string[], instructions: { id: number; text: string }[]) {
  const locations = body
    .filter((line) => trailingLocation(line) >= 0)
    .map((line) => line.slice(trailingLocation(line)));
  if (locations.length !== instructions.length)
    throw new Error(`irstep has ${instructions.length} of ${locations.length} operations`);
  const found = new Map();
  for (const [at, location] of locations.entries())
    found.set(location, found.has(location) ? undefined : instructions[at]);
  found.delete(' loc(unknown)');
  return found;
}

/** The log is of `--mlir-print-debuginfo --mlir-print-local-scope`, in one thread, with dumps before and after passes. */
export async function identityOf(logWithLocations: string): Promise<MlirIdentity> {
  const lines = logWithLocations.split('\n');
  const trace = await openTrace(Buffer.from(lines.map(withoutLocations).join('\n')));
  const result: MlirIdentity = { cases: 0, kept: 0, lost: [] };
  for (const source of trace.functions) {
    const timeline = trace.timeline(source);
    const replay = new Replay(timeline);
    const name = source.name.replace(/^.*::|#\d+$/g, '');
    let before: { text: string; byLocation: ReturnType<typeof byUniqueLocation> } | undefined;
    for (const pass of timeline.passes) {
      const body = pass.line && pass.dumped ? bodyIn(lines, pass.line, name) : undefined;
      if (!body) continue;
      replay.seek(pass.to);
      const after = {
        text: body.map((line) => withoutLocations(line).trim()).join('\n'),
        byLocation: byUniqueLocation(body, byEnd(replay.show())),
      };
      for (const [location, old] of before && before.text !== after.text ? before.byLocation : []) {
        const fresh = after.byLocation.get(location);
        if (!old || !fresh) continue;
        result.cases++;
        if (old.id === fresh.id) result.kept++;
        else result.lost.push(`${pass.name} on ${name}: ${old.text}  =>  ${fresh.text}`);
      }
      before = after;
    }
  }
  trace.close();
  return result;
}
