/** What a scan finds in one file, before it is known which function each body is of. */

import type { Range } from '../../../dumps/dump-list.js';
import type { FileFacts } from '../../../input/directory.js';
import type { DumpName } from './file-names.js';

/** From one `;; Function` line to the next. */
export interface Section {
  /** As in a signature or a call. Overloads share it. */
  readonly name: string;
  readonly symbol: string;
  /** Its `decl_uid`, which lasts through a compile as even the symbol may not; else the symbol. */
  readonly identity: string;
  /** Its `symbol_order` and its `cgraph_uid`. Remarks name it by the first, and from GCC 15 by the second. */
  readonly numbers: readonly (string | undefined)[];
  readonly line: number;
  /** What the pass said, as pairs of offsets. */
  readonly chatter: number[];
}

export interface PrintedBody extends Range {
  /** Undefined unless it is known to be of the section's function. */
  readonly section: Section | undefined;
  /** Without uids. Empty for RTL, which has none. */
  readonly signature: string;
  readonly line: number;
  /** False if it is cut off, or in a form that cannot be read. */
  readonly isWhole: boolean;
  readonly crashed: boolean;
}

/** A line of `-fopt-info`, which says its kind. */
export interface TaggedLine extends Range {
  readonly section: Section | undefined;
  /** The function that it says it is about, as `name/N`. */
  readonly about: string | undefined;
}

export interface PassFile {
  /** Undefined for a stream, which holds any number of passes and names none. */
  readonly name: DumpName | undefined;
  readonly facts: FileFacts | undefined;
  readonly start: number;
  readonly line: number;
  readonly sections: Section[];
  readonly bodies: PrintedBody[];
  readonly tagged: TaggedLine[];
  /** The entries of its symbol tables, as `symbol/N`. */
  readonly symbols: string[];
  /** Whether it has a line that only `-details` prints. */
  showsDetails: boolean;
  /** Whether its end is missing, and with that perhaps some functions. */
  isCut: boolean;
}

const HEADER = /^;; Function (.*) \(\*?(.+), (funcdef_no=[^)]*)\)|^;; Function (.*?) \(\*?([^\s,()]+)\)/;
const UIDS = [/decl_uid=(\d+)/, /symbol_order=(\d+)/, /cgraph_uid=(\d+)/];

/** Undefined for the header of a syntax tree, or of a function that has no symbol yet. */
export function readHeader(text: string, line: number): Section | undefined {
  const [, ...fields] = HEADER.exec(text) ?? [];
  const [name, symbol, uids = ''] = fields.filter((field) => field !== undefined);
  const isNamed = symbol !== undefined && symbol !== 'null' && symbol !== '<unset-asm-name>';
  if (!isNamed) return undefined;
  const [identity = symbol, ...numbers] = UIDS.map((field) => field.exec(uids)?.[1]);
  return { name, symbol, identity, numbers, line, chatter: [] };
}

/** With `-uid`, a number is glued to each name. */
export const withoutUids = (text: string): string => text.replace(/(?<=[\w)]|[^-]>|\boperator\S+)D\.\d+/g, '');

/** Whether a signature is that of a function of this name. */
export const isSignatureOf = (signature: string, name: string): boolean =>
  ` ${signature.replace(' [tm-clone]', '')}`.includes(` ${name} (`);

/** Where the parenthesis opens that closes at `close`, or -1. Strings are not looked into. */
export function openingOf(text: string, close: number): number {
  for (let [at, depth] = [close, 0]; at >= 0; at--) {
    depth += text[at] === ')' ? 1 : text[at] === '(' ? -1 : 0;
    if (depth === 0) return at;
  }
  return -1;
}

/** The name in a signature: all that stands between the type of the result and the parameters. */
export function nameIn(signature: string): string {
  const head = signature.slice(0, Math.max(0, openingOf(signature, signature.length - 1) - 1));
  const operator = head.search(/\boperator\b(?!.*::)/);
  let start = operator < 0 ? head.length : operator;
  for (let depth = 0; start > 0 && (depth > 0 || head[start - 1] !== ' '); start--)
    depth += '>)'.includes(head[start - 1]) ? 1 : '<('.includes(head[start - 1]) ? -1 : 0;
  return head.slice(start);
}
