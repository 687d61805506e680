/** What a scan keeps of a dump: the operations down to the functions, and nothing of the functions' bodies. */
import type { DumpText, Passage, Range } from '../../../dumps/dump-list.js';
import { decode } from '../../../dumps/text.js';
import { globalName } from '../../llvm/lexical.js';
import { STRING } from '../ops/tokens.js';

/** `func.func` and `f`, for `func.func @f`. */
export interface OpName {
  readonly name: string;
  readonly symbol: string | undefined;
}

/** What an operation's text says of it, apart from its regions. */
export interface OpHeader extends OpName {
  /** Whether it has a signature, unlike a module or a global. */
  readonly isCallable: boolean;
  readonly isGeneric: boolean;
  /** Whether it has no operands and no keywords. */
  readonly isBare: boolean;
}

/** An operation with a region and no results. */
export interface Op {
  header: OpHeader;
  readonly start: number;
  /** Undefined if the text stops before its end. */
  end: number | undefined;
  hasBody: boolean;
  /** Set if an operation of the same name has held functions in an earlier dump. */
  isSymbolTable?: boolean;
  readonly children: Op[];
}

export interface Outline {
  readonly ops: Op[];
  /** From the first operation to the last. */
  readonly body: { start: number; end: number };
  readonly aliases: Range[];
  /** The resource blobs that stand between operations. */
  readonly resources: Range[];
  /** The offset of the first operation that lies in too many modules to be outlined. */
  tooDeep?: number;
}

/** An operation that irstep lists as a function: a function, an initializer, or a global with a region. */
export interface PrintedFunction {
  /** Its symbol, or else the name of its operation. */
  readonly name: string;
  /** The modules around it, such as `::kernels`; empty if it is directly in the root. */
  readonly scope: string;
  readonly header: OpHeader;
  /** Undefined if it is cut off. */
  readonly text: DumpText | undefined;
}

export const SYMBOL = String.raw`@(?:[\w$.-]+|${STRING})`;
const CUSTOM = new RegExp(String.raw`^\s*([A-Za-z_][\w$.]*)(?:(?:\s+\w+)*\s+(${SYMBOL})\s*)?`);
const GENERIC = /^\s*"([^"]+)"\(\)/;
const SYMBOL_NAME = new RegExp(String.raw`\bsym_name\s*=\s*(?:#[\w.]+<)?(${STRING})`);
/** What follows a global's symbol, and looks like a signature: `(1) : i32`, `() comdat(@c::@g) {…} : i32`, or `<#attr>`. */
const VALUE = /^(?:\([^()%]*\)\s*(?:\w+\([^()]*\)\s*)*(?:\{.*\}\s*)?:|<#)/;

/** The name that `@f`, `@"a b"` or `"a b"` spells. `spelled` is bytes, as Latin-1. */
export const symbolName = (spelled: string): string =>
  // MLIR has LLVM's escapes, and also `\"`.
  globalName(decode(spelled.replace(/^@/, '')).replace(/\\./g, (pair) => (pair === '\\"' ? '\\22' : pair)));

/** Undefined for an operation that cannot define a symbol: one with results, or a generic one with operands. */
export function headerOf(text: string): OpHeader | undefined {
  const generic = GENERIC.exec(text);
  if (generic) {
    const spelled = SYMBOL_NAME.exec(text)?.[1];
    const isCallable = /\b(?:function|module)_type\s*=/.test(text);
    const symbol = spelled && symbolName(spelled);
    return { name: decode(generic[1]), symbol, isCallable, isGeneric: true, isBare: true };
  }
  const custom = CUSTOM.exec(text);
  if (!custom) return undefined;
  const rest = text.slice(custom[0].length);
  return {
    name: custom[1] === 'module' ? 'builtin.module' : decode(custom[1]),
    symbol: custom[2] && symbolName(custom[2]),
    isCallable: custom[2] !== undefined && /^[(<]/.test(rest) && !VALUE.test(rest),
    isGeneric: false,
    isBare: /^\s*(?:attributes\b|\{|$)/.test(rest),
  };
}

/** Cuts off a function's arguments, which do not affect its header. They are long and change often, so would defeat a cache. */
export function headerPart(text: string): string {
  const open = text.indexOf('(');
  return text[open + 1] === '%' && text.lastIndexOf('"', open) < 0 ? text.slice(0, open + 2) : text;
}

const holdsSymbol = ({ children }: Op): boolean =>
  children.some((child) => (child.header.symbol !== undefined && child.hasBody) || holdsSymbol(child));

/** Whether an operation holds functions. An empty module looks like a global, so there the name decides. */
const isContainer = (op: Op): boolean =>
  !op.header.isCallable && (op.isSymbolTable === true || /module$/.test(op.header.name) || holdsSymbol(op));

/** Marks the operations whose names are `known` as symbol tables, even if they are now empty, and adds new such names. */
export function markSymbolTables(ops: readonly Op[], known: Set<string>): void {
  for (const op of ops) {
    op.isSymbolTable = known.has(op.header.name);
    if (!isContainer(op)) continue;
    if (op.header.symbol !== undefined) known.add(op.header.name);
    markSymbolTables(op.children, known);
  }
}

/** Real modules nest a few deep. The limit protects the stack. */
export const DEEPEST_MODULE = 100;

/** Begins an operation inside `depth` others. Undefined if it cannot define a symbol, or lies too deep. */
export function beginOp(outline: Outline, header: OpHeader | undefined, start: number, depth: number): Op | undefined {
  if (header && depth <= DEEPEST_MODULE) return { header, start, end: undefined, hasBody: false, children: [] };
  if (header && (header.symbol !== undefined || /module$/.test(header.name))) outline.tooDeep ??= start;
  return undefined;
}

export const isSameOp = (a: OpName | undefined, b: OpName | undefined): boolean =>
  a?.name === b?.name && a?.symbol === b?.symbol;

/** `initializer`, for both `util.initializer` and `vm.initializer`. */
export const kindOf = ({ name }: OpName): string => name.slice(name.lastIndexOf('.') + 1);

/** Whether a scope is `outer` or lies inside it. */
export const isWithin = (scope: string | undefined, outer: string): boolean =>
  scope !== undefined && `${scope}::`.startsWith(`${outer}::`);

function joined(ranges: readonly Range[]): Passage | undefined {
  if (ranges.length === 0) return undefined;
  const holes = ranges.slice(1).map(({ start }, at) => ({ start: ranges[at].end, end: start }));
  return { start: ranges[0].start, end: ranges[ranges.length - 1].end, holes: holes.length > 0 ? holes : undefined };
}

export interface Contents {
  /** The outermost operation, if there is just one and it is a container. */
  readonly root: OpHeader | undefined;
  readonly functions: PrintedFunction[];
  /** The containers below the root, by the scope of their contents. A nameless one is numbered: `::(1)`. */
  readonly scopes: Map<string, OpHeader>;
  /** The definitions of aliases. */
  readonly definitions: Passage | undefined;
}

export function contentsOf({ ops: outermost, aliases }: Outline): Contents {
  const root = outermost.length === 1 && isContainer(outermost[0]) ? outermost[0] : undefined;
  const contents: Contents = { root: root?.header, functions: [], scopes: new Map(), definitions: joined(aliases) };
  const visit = (ops: readonly Op[], scope: string): void => {
    let nameless = 0;
    for (const op of ops) {
      const { header, start, end } = op;
      if (isContainer(op)) {
        const inner = `${scope}::${header.symbol ?? `(${++nameless})`}`;
        contents.scopes.set(inner, header);
        visit(op.children, inner);
      } else if (op.hasBody && (header.symbol !== undefined || header.isBare)) {
        const text = end === undefined ? undefined : { start, end, definitions: contents.definitions };
        contents.functions.push({ name: header.symbol ?? header.name, scope, header, text });
      }
    }
  };
  visit(root?.children ?? outermost, '');
  return contents;
}

export const emptyOutline = (): Outline => ({ ops: [], body: { start: -1, end: -1 }, aliases: [], resources: [] });

/** Adds a range to a list, as part of the last one if it follows that directly. */
export function appendRange(ranges: Range[], start: number, end: number): void {
  const last = ranges.at(-1);
  if (last?.end === start) ranges[ranges.length - 1] = { start: last.start, end };
  else ranges.push({ start, end });
}
