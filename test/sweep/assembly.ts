import type { PrintedFunction } from '../../source/index.js';

const FUNCTION = /-- Begin function (\S+)\n([\s\S]*?)-- End function/g;
const PTX_FUNCTION = /\.func +(?:\([^)]*\) )?(\w+)\([^{;]*\{\n([\s\S]*?)\n\}/g;

/** The functions that a log declares or defines, and any that the machine outliner made. */
export function functionsIn(log: string): Set<string> {
  const declared = log.matchAll(/^(?:declare|define) [^@\n]*@"?([^"(\n]+)"?\(|(OUTLINED_FUNCTION_\d+)/gm);
  return new Set(Array.from(declared, ([, name, outlined]) => name ?? outlined));
}

function mentioned(lines: string[], functions: Set<string>) {
  const words = lines.flatMap((line) => line.match(/(?<=")[^"]+(?=")|[\w.$]+/g) ?? []);
  // Apple's assemblers put an underscore before each name.
  const names = words.map((word) => (functions.has(word) ? word : word.replace(/^_/, '')));
  return [...new Set(names.filter((name) => functions.has(name)))].sort();
}

/** The functions that the instructions of each function in clang's assembly name. Directives and comments do not count. */
export function calleesInAssembly(assembly: string, functions: Set<string>): Map<string, string[]> {
  const callees = new Map<string, string[]>();
  for (const [, name, body] of assembly.matchAll(assembly.includes('NVPTX Back-End') ? PTX_FUNCTION : FUNCTION)) {
    const lines = body
      .split('\n')
      .filter((line) => /^(?:\s+[^\s.#;@/]|\w+, *$)/.test(line))
      .map((line) => line.replace(/\s(?:#|;|@|\/\/) .*/, ''));
    callees.set(name, mentioned(lines, functions));
  }
  return callees;
}

/** The same for a function as irstep shows it. What follows `::` only describes memory. */
export function calleesInState({ blocks }: PrintedFunction, functions: Set<string>): string[] {
  const lines = blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text.replace(/ :: .*/g, '')));
  const symbols = lines.flatMap((line) => line.match(/(?<=[@&])(?:"[^"]+"|[\w.$]+)/g) ?? []);
  return mentioned(symbols, functions);
}
