import { decode } from '../../dumps/line-scanner.js';
import type { GoFunction } from './functions.js';
import { splitSymbol } from './names.js';

/** An instruction of the assembly: its opcode, and the symbol that it names. */
export const ASSEMBLY = /^\s*(?:[vb]\d+\s+)?\d{5} \(.*?\)\s+(\S+)(?:\s+(.*)\(SB\))?/;

/** Takes a function's package from a match of `ASSEMBLY`, if that is the instruction that names it. */
export function readSymbol(instruction: RegExpExecArray | null, source: GoFunction | undefined): void {
  const [, opcode, symbol] = instruction ?? [];
  // Before Go 1.19, the package being compiled is written `""`.
  if (source && opcode === 'TEXT' && symbol && !symbol.startsWith('""'))
    source.symbolPath = splitSymbol(decode(symbol)).path;
}

export const blocksOf = (text: string): Set<string> =>
  new Set(text.match(/^ {2}b\d+(?=:)/gm)?.map((header) => header.trim()));

const EDGES = /(?:<-|->)(?: b\d+)+/g;
/** A dump file leaves out unreachable blocks, though it names them as predecessors, and second after `First`. */
export const EDGES_OUT = /(?<=First )-> b\d+|->(?: b\d+)+/g;

/** Whether a dump ends with the last line of a block, and holds every block that its `edges` name. */
export function hasAllBlocks(text: string, edges: RegExp = EDGES): boolean {
  const blocks = blocksOf(text);
  const neighbours = text.match(edges)?.flatMap((list) => list.split(' ').slice(1)) ?? [];
  const lastLine = text.slice(text.trimEnd().lastIndexOf('\n') + 1);
  return /^ {4}[A-Z]/.test(lastLine) && neighbours.every((block) => blocks.has(block));
}
