/** A plain reading of the locations in an LLVM log, which shares no code with the reader. */
import { type LocationFields, openTrace, Replay } from '../../source/index.js';
import { dumpsOf } from './llvm-oracle.js';

/** As LLVM prints a location in a comment. */
export function spelled(location: LocationFields): string {
  const { file, line, column, inlinedAt } = location;
  return `${file}:${line}${column ? `:${column}` : ''}${inlinedAt ? ` @[ ${spelled(inlinedAt)} ]` : ''}`;
}

/** The metadata nodes between a banner and the next. */
function nodesAfter(lines: string[], banner: number) {
  const nodes = new Map<string, string>();
  for (let at = banner; at < lines.length && !lines[at].includes('*** IR Dump '); at++)
    if (lines[at][0] === '!') nodes.set(lines[at].split(' ', 1)[0], lines[at]);
  return nodes;
}

function inMetadata(node: string, nodes: Map<string, string>): string {
  const field = (text: string, name: string) => new RegExp(`[( ]${name}: "?([^,)"]*)`).exec(text)?.[1];
  const follow = (text: string, name: string) => nodes.get(field(text, name) as string) as string;
  const file = field(follow(follow(node, 'scope'), 'file'), 'filename');
  const column = field(node, 'column');
  const call = follow(node, 'inlinedAt');
  return `${file}:${field(node, 'line')}${column ? `:${column}` : ''}${call ? ` @[ ${inMetadata(call, nodes)} ]` : ''}`;
}

/** Null for an instruction with no location, and undefined if the dump does not say which it has. */
function statedFor(instruction: string, nodes: () => Map<string, string>) {
  const found = /(?:!dbg|debug-location) (!\d+)?[^;\n]*(?:; (.*?)(?: \{)?$)?/m.exec(instruction);
  if (!found) return null;
  const node = found[2] === undefined ? nodes().get(found[1]) : undefined;
  return node ? inMetadata(node, nodes()) : found[2];
}

/** Compares every instruction's location with the log, at each dump. */
export async function compareLocations(log: string) {
  const trace = await openTrace(Buffer.from(log));
  const [dumps, lines] = [dumpsOf(log), log.split('\n')];
  const counts = { dumps: 0, ir: 0, machine: 0, inlined: 0, none: 0, carried: 0, unknown: 0 };
  const mismatches: string[] = [];
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    const passes = new Map(replay.timeline.passes.map((pass) => [pass.line, pass]));
    for (const dump of dumps.filter((each) => each.function === source.name)) {
      const pass = passes.get(dump.line);
      // A pass over the module's machine code prints its IR, which is no longer the function.
      if (!pass || (pass.partial && !dump.machine)) continue;
      counts.dumps++;
      let nodes: Map<string, string> | undefined;
      const shown = replay
        .seek(pass.to)
        .show()
        .blocks.flatMap(({ instructions }) => instructions);
      for (const [at, text] of dump.blocks.flatMap(({ instructions }) => instructions).entries()) {
        const wanted = statedFor(text, () => (nodes ??= nodesAfter(lines, dump.line)));
        const { location } = shown[at];
        const got = location?.carried ? undefined : location && spelled(location);
        if (wanted === undefined) counts[location ? 'carried' : 'unknown']++;
        else counts[wanted === null ? 'none' : dump.machine ? 'machine' : 'ir']++;
        if (wanted?.includes('@[')) counts.inlined++;
        if (wanted === undefined ? got : got !== wanted)
          mismatches.push(`${source.name} at line ${dump.line}: wanted ${wanted}, got ${got} for ${text}`);
      }
    }
  }
  return { ...counts, mismatches };
}
