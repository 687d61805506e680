/** Reads the functions from the assembly that `-gcflags=-S` prints. Only it has those that the compiler makes. */
import { createHash } from 'node:crypto';
import { idOfHeading, splitSymbol, splitTypeArguments } from '../names.js';

export interface Compiled {
  /** The name that `GOSSAFUNC` takes. */
  readonly name: string;
  /** The package of its symbol: `main` for a command, and for a generic the one that declares it. Empty if unknown. */
  readonly path: string;
  /** The package that it is compiled with. A generic is compiled with each that uses it. */
  readonly id: string;
}

/** The type arguments that a generic is used with, and the shapes for which that use is compiled. */
export interface Instance {
  /** The generic function, or the generic type of a method. */
  readonly generic: string;
  readonly types: string;
  readonly shapes: string;
}

export interface Assembly {
  readonly functions: Compiled[];
  readonly instances: Instance[];
}

const FUNCTION = /^(\S.*) STEXT /;
const CRASH = /internal compiler error: '(.*?)': /;
/** An operand `main..dict.Map[int,string](SB)`. Before Go 1.20 a method has its own: `main..dict.(*Tree[int]).Get(SB)`. */
const DICTIONARY = /\.\.dict\.(?:\(\*)?([^\s[]+)\[(.*)\](?:\)?\.[^\s.]+)?\(SB\)/;
const CALL_OF_SHAPE = /\t(?:CALL|JMP)\t(.*go\.shape\..*)\(SB\)/;

/** The assembly writes cgo's `_Cfunc_f` as `C.f`, as it does a method of a type `C`. */
function functionsOf(symbol: string, id: string): Compiled[] {
  const { path, name } = splitSymbol(symbol);
  const names = name.startsWith('C.') ? [name, name.replace('C.', '_Cfunc_')] : [name];
  return names.map((each) => ({ name: each, path, id }));
}

/** Where nothing is inlined, a generic is called just after its dictionary is loaded, and that pairs types with shapes. */
export function readAssembly(lines: Iterable<string>): Assembly {
  const assembly: Assembly = { functions: [], instances: [] };
  let id = '';
  let loaded: Omit<Instance, 'shapes'> | undefined;
  for (const line of lines) {
    if (line[0] !== '\t') {
      id = idOfHeading(line) ?? id;
      const [symbol, crashed] = [FUNCTION.exec(line)?.[1], crashedFunction(line)];
      if (symbol !== undefined) assembly.functions.push(...functionsOf(symbol, id));
      // A compiler that crashes prints no assembly, but names the function that it was at.
      else if (crashed !== undefined) assembly.functions.push({ name: crashed, path: '', id });
      loaded = undefined;
    } else if (line.includes('..dict.')) {
      const [, generic, types] = DICTIONARY.exec(line) ?? [];
      if (generic !== undefined) loaded = { generic, types };
    } else if (loaded && line.includes('go.shape.')) {
      const callee = CALL_OF_SHAPE.exec(line)?.[1];
      if (callee === undefined) continue;
      const { bare, typeArguments: shapes = '' } = splitTypeArguments(splitSymbol(callee).name);
      if (bare.replace(/^\(\*|\)?\..*/g, '') === loaded.generic) assembly.instances.push({ ...loaded, shapes });
      loaded = undefined;
    }
  }
  return assembly;
}

/** The machine code of one function. */
export interface Code extends Compiled {
  readonly symbol: string;
  /** A hash of its instructions, less their source positions. */
  digest: string;
}

/** As in `\t0x0004 00004 (/src/x.go:8)\tRET`. */
const POSITION = /^(\t0x\w+ \d+) \(.*?\)\t/;

/** The code of each function, by its package and symbol. */
export function readCode(lines: Iterable<string>): Map<string, Code> {
  const all = new Map<string, Code>();
  let id = '';
  let open: { code: Code; lines: string[] } | undefined;
  const close = (): void => {
    // A function and its ABI wrapper have one symbol.
    if (open) open.code.digest += createHash('sha256').update(open.lines.join('\n')).digest('hex');
    open = undefined;
  };
  for (const line of lines) {
    if (line[0] === '\t') {
      open?.lines.push(line.replace(POSITION, '$1'));
      continue;
    }
    close();
    id = idOfHeading(line) ?? id;
    const symbol = FUNCTION.exec(line)?.[1];
    if (symbol === undefined) continue;
    const key = `${id}\n${symbol}`;
    const code = all.get(key) ?? { ...splitSymbol(symbol), id, symbol, digest: '' };
    all.set(key, code);
    open = { code, lines: [] };
  }
  close();
  return all;
}

/** The function that the compiler names in the report of a crash. */
export const crashedFunction = (line: string): string | undefined => CRASH.exec(line)?.[1];
