/** What a module has outside its functions, as lines that are free of comments and of the numbers that shift. */
import { Definitions } from './definitions.js';
import { withoutBlockComments, withoutComment } from './lexical.js';

const GROUP = /^attributes\s*(#\d+)/;
const NODE = /^!\d+\s*=/;
const REFERENCE = /"[^"]*"|(,? !dbg !\d+)|(?<![-\w$.])([!#]\d+)/g;
const YAML_DOCUMENT = /^---/m;

/**
 * A group or node is spelled out where it is used. Groups are listed too, sorted, since a function is compared by its
 * `; Function Attrs:` comment, which an edit leaves stale. Undefined for a `.mir` file.
 */
export function moduleLines(outside: string): string[] | undefined {
  if (YAML_DOCUMENT.test(outside)) return undefined;
  const definitions = new Definitions(outside);
  const spelledOut = (line: string): string =>
    line.replace(REFERENCE, (whole, debug?: string, name?: string) =>
      debug ? '' : ((name && definitions.contentOf(name)) ?? whole),
    );
  const lines: string[] = [];
  const groups = new Set<string>();
  for (const text of withoutBlockComments(outside).split('\n')) {
    const line = withoutComment(text).trim();
    const group = GROUP.exec(line)?.[1];
    if (group) groups.add(`attributes ${definitions.contentOf(group) ?? line}`);
    else if (line !== '' && !NODE.test(line)) lines.push(spelledOut(line));
  }
  return [...lines, ...[...groups].sort()];
}
