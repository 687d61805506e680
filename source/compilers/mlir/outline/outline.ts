/** What a scan keeps of a dump: the operations down to the functions, and nothing of what is inside those. */
import type { DumpText, Passage, Range } from '../../../dumps/dump-list.js';
import { decode } from '../../../dumps/line-scanner.js';
import { STRING } from '../ops/tokens.js';

/** What an operation's own text, without its regions, says of it. */
export interface Head {
  readonly name: string;
  readonly symbol: string | undefined;
  /** Whether it has a signature, unlike a module or a global. */
  readonly isCallable: boolean;
  readonly isGeneric: boolean;
  /** Whether it has no operands and no keywords. */
  readonly isBare: boolean;
}

/** An operation with a region and no results. */
export interface Op {
  head: Head;
  readonly start: number;
  /** Undefined if the text stops before its end. */
  end: number | undefined;
  hasBody: boolean;
  /** Set if operations of its name have held functions elsewhere. */
  isTable?: boolean;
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

/** An operation that is opened by itself: a function, an initializer, or a global with a region. */
export interface Found {
  /** Its symbol, or else the name of its operation. */
  readonly name: string;
  /** The modules around it, such as `::kernels`; empty if it is directly in the root. */
  readonly scope: string;
  readonly head: Head;
  /** Undefined if it is cut off. */
  readonly text: DumpText | undefined;
}

export const SYMBOL = String.raw`@(?:[\w$.-]+|${STRING})`;
const CUSTOM = new RegExp(String.raw`^\s*([A-Za-z_][\w$.]*)(?:(?:\s+\w+)*\s+(${SYMBOL})\s*)?`);
const GENERIC = /^\s*"([^"]+)"\(\)/;
const SYMBOL_NAME = new RegExp(String.raw`\bsym_name\s*=\s*(?:#[\w.]+<)?(${STRING})`);
/** `@g() : i32` and `@g() {…} : i32` give a value and its type, and no signature. */
const VALUE = /^\([^()%]*\)\s*(?:\{.*\}\s*)?:/;

/** The name that `@f`, `@"a b"` or `"a b"` spells. It is given bytes, as Latin-1. */
export function symbolName(spelled: string): string {
  const name = spelled.replace(/^@/, '');
  if (name[0] !== '"') return decode(name);
  const unescaped = (_: string, code: string): string =>
    code.length === 2 ? String.fromCharCode(Number.parseInt(code, 16)) : code;
  return decode(name.slice(1, -1).replace(/\\([0-9A-Fa-f]{2}|["\\])/g, unescaped));
}

/** Its value stands in brackets, like a signature, and they are empty where a region gives it. */
const GLOBAL = /\.global$/;

/** Undefined for an operation that has results, or in generic form operands: it can be no symbol. */
export function headOf(text: string): Head | undefined {
  const generic = GENERIC.exec(text);
  if (generic) {
    const spelled = SYMBOL_NAME.exec(text)?.[1];
    const isCallable = /\b(?:function|module)_type\s*=/.test(text);
    return {
      name: decode(generic[1]),
      symbol: spelled && symbolName(spelled),
      isCallable,
      isGeneric: true,
      isBare: true,
    };
  }
  const custom = CUSTOM.exec(text);
  if (!custom) return undefined;
  const rest = text.slice(custom[0].length);
  return {
    name: custom[1] === 'module' ? 'builtin.module' : decode(custom[1]),
    symbol: custom[2] && symbolName(custom[2]),
    isCallable:
      custom[2] !== undefined &&
      /^[(<]/.test(rest) &&
      !VALUE.test(rest) &&
      !/^<#/.test(rest) &&
      !GLOBAL.test(custom[1]),
    isGeneric: false,
    isBare: /^\s*(?:attributes\b|\{|$)/.test(rest),
  };
}

/** As little of an operation's text as gives the same head. A function's arguments change often, and are long. */
export function headPart(text: string): string {
  const open = text.indexOf('(');
  return text[open + 1] === '%' && text.lastIndexOf('"', open) < 0 ? text.slice(0, open + 2) : text;
}

const holdsSymbol = ({ children }: Op): boolean =>
  children.some((child) => (child.head.symbol !== undefined && child.hasBody) || holdsSymbol(child));

/** A module with no function in it has the shape of a global, so there its name decides. */
export const isContainer = (op: Op): boolean =>
  !op.head.isCallable && (op.isTable === true || /module$/.test(op.head.name) || holdsSymbol(op));

/** Marks the operations of the `known` symbol tables, which may have lost their functions, and adds to those. */
export function markTables(ops: readonly Op[], known: Set<string>): void {
  for (const op of ops) {
    op.isTable = known.has(op.head.name);
    if (!isContainer(op)) continue;
    if (op.head.symbol !== undefined) known.add(op.head.name);
    markTables(op.children, known);
  }
}

/** Whether an operation may be a function or a module, by its head alone. */
export const mayBeListed = (head: Head | undefined): boolean =>
  head !== undefined && (head.symbol !== undefined || /module$/.test(head.name));

/** The outermost operation, if there is just one and it holds others. */
export const rootOf = ({ ops }: Outline): Op | undefined =>
  ops.length === 1 && isContainer(ops[0]) ? ops[0] : undefined;

function joined(ranges: readonly Range[]): Passage | undefined {
  if (ranges.length === 0) return undefined;
  const holes = ranges.slice(1).map(({ start }, at) => ({ start: ranges[at].end, end: start }));
  return { start: ranges[0].start, end: ranges[ranges.length - 1].end, holes: holes.length > 0 ? holes : undefined };
}

export interface Contents {
  readonly functions: Found[];
  /** The containers below the root, each with the scope of what is in it. */
  readonly scopes: Map<string, Head>;
  readonly definitions: Passage | undefined;
}

export function contentsOf(outline: Outline): Contents {
  const contents: Contents = { functions: [], scopes: new Map(), definitions: joined(outline.aliases) };
  const visit = (ops: readonly Op[], scope: string): void => {
    let nameless = 0;
    for (const op of ops) {
      const { head, start, end } = op;
      if (isContainer(op)) {
        const inner = `${scope}::${head.symbol ?? `(${++nameless})`}`;
        contents.scopes.set(inner, head);
        visit(op.children, inner);
      } else if (op.hasBody && (head.symbol !== undefined || head.isBare)) {
        const text = end === undefined ? undefined : { start, end, definitions: contents.definitions };
        contents.functions.push({ name: head.symbol ?? head.name, scope, head, text });
      }
    }
  };
  visit(rootOf(outline)?.children ?? outline.ops, '');
  return contents;
}

/** What stands outside the functions of a whole dump. */
export function outsideOf({ body, aliases, resources }: Outline, { functions, definitions }: Contents): DumpText {
  const holes = [...functions.flatMap(({ text }) => text ?? []), ...aliases, ...resources]
    .filter(({ start, end }) => start >= body.start && end <= body.end)
    .sort((a, b) => a.start - b.start);
  return { ...body, holes, definitions };
}

export const emptyOutline = (): Outline => ({ ops: [], body: { start: -1, end: -1 }, aliases: [], resources: [] });

/** Adds a range to a list, as part of the last one if it follows that directly. */
export function extend(ranges: Range[], start: number, end: number): void {
  const last = ranges.at(-1);
  if (last?.end === start) ranges[ranges.length - 1] = { start: last.start, end };
  else ranges.push({ start, end });
}
