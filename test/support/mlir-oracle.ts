/** What an MLIR log says, read by its indentation alone and with none of irstep's code. */

export interface MlirDump {
  /** The line of its banner, from 1. */
  line: number;
  isAfter: boolean;
  /** The pass's argument, such as `cse`. */
  argument: string;
  lines: string[];
}

const BANNER = /^\/\/ -----\/\/ IR Dump (Before|After) .*?\(([\w-]*)\)(?: \('.*\))? \/\/----- \/\/$/;
const FUNCTION = /^( *)\w+\.func (?:\w+ )*@([\w$.]+)\(.*\{$/;

/** The dumps up to LLVM's first, if it has any. */
export function mlirDumpsOf(log: string) {
  const dumps: MlirDump[] = [];
  for (const [at, line] of log.split('\n').entries()) {
    if (line.includes('*** IR Dump ')) break;
    const [, side, argument] = BANNER.exec(line) ?? [];
    if (side) dumps.push({ line: at + 1, isAfter: side === 'After', argument, lines: [] });
    else dumps.at(-1)?.lines.push(line);
  }
  return dumps;
}

/** The lines of each function that a dump defines, dedented, and without the blank that some end in. */
export function functionsIn({ lines }: Pick<MlirDump, 'lines'>) {
  const functions = new Map<string, string[]>();
  for (const [at, line] of lines.entries()) {
    const [, indent, name] = FUNCTION.exec(line) ?? [];
    if (name === undefined) continue;
    let end = at;
    while (!lines[end].startsWith(`${indent}}`)) end++;
    functions.set(
      name,
      lines.slice(at, end + 1).map((each) => each.slice(indent.length).trimEnd()),
    );
  }
  return functions;
}

/** For each label in the order of the text, the blocks that its comment names. Undefined for the entry of a region. */
export const printedPredecessors = (lines: string[]) =>
  lines
    .filter((line) => /^ *\^bb\d+/.test(line))
    .map((line) => {
      const [comment] = /\/\/ (?:pred: |\d+ preds: |no predecessors).*/.exec(line) ?? [];
      return comment === undefined ? undefined : [...new Set(comment.match(/bb\d+/g))].sort();
    });

/** For each function, the pairs `[A, B]` of block numbers in which A dominates B, from `test-print-dominance`. */
export function printedDominance(printed: string) {
  return new Map(
    printed
      .split(/^Testing : /m)
      .slice(1)
      .map((section) => [
        section.slice(0, section.indexOf('\n')),
        [...section.matchAll(/^dominates\((\d+), (\d+)\) = (?:true|1)/gm)].map(([, a, b]) => [Number(a), Number(b)]),
      ]),
  );
}

/** A function's lines with the dump's aliases for maps and sets spelled out. */
export function spelledOut(lines: string[], dump: MlirDump) {
  const aliases = new Map(
    dump.lines.flatMap((line) => {
      const [, name, value] = /^(#(?:map|set)\d*) = (.*)/.exec(line) ?? [];
      return name ? [[name, value]] : [];
    }),
  );
  return lines.join('\n').replace(/#(?:map|set)\d*/g, (name) => aliases.get(name) ?? name);
}

/** A function's lines, after those lines of its dump that define the aliases which it uses. Locations are left out. */
export function withAliases(lines: string[], dump: Pick<MlirDump, 'lines'>) {
  const namesIn = (line: string) => line.replace(/"[^"]*"/g, '').match(/[#!]\w+(?![\w.<])/g) ?? [];
  const used = new Set(lines.flatMap(namesIn));
  const kept: string[] = [];
  // An alias is defined below those that it uses.
  for (const line of dump.lines.filter((each) => /^[#!]\w+ = (?!loc\()/.test(each)).reverse()) {
    if (!used.has(line.split(' ')[0])) continue;
    kept.unshift(line);
    for (const name of namesIn(line)) used.add(name);
  }
  return [...kept, ...lines];
}
