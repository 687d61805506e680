/** GCC writes one file for each pass. This is what the file's name says, and what the scan records of its contents. */

import type { Range } from '../../../dumps/dump-list.js';
import type { DumpFile } from '../../../dumps/format.js';
import type { FileTimes } from '../../../input/directory.js';
import { InputError } from '../../../ir/problems.js';
import { stemOfAssembly } from '../assembly/file.js';

export type PassKind = 'tree' | 'ipa' | 'rtl';

/** A file's name, taken apart. Nothing inside the file tells its pass. */
export interface DumpName {
  /** The source file, such as `x.c`. */
  readonly stem: string;
  readonly number: number;
  readonly kind: PassKind;
  /** The pass as GCC's options spell it: `ccp1`. */
  readonly pass: string;
  /** The pass as irstep shows it: `dce (rtl)`. Several IPA and RTL passes share a name with a tree pass. */
  readonly title: string;
  /**
   * Set for a plugin's pass, whose number does not say when it ran. It ran after the pass `earliest`, and no later than
   * `number`, which is then a fraction.
   */
  readonly earliest?: number;
}

/** `x.c.034t.ccp1` */
const NAME = /^([^/]+)\.(\d{3})([tir])\.([^./]+)$/;
const KINDS: Readonly<Record<string, PassKind>> = { t: 'tree', i: 'ipa', r: 'rtl' };
/** Files that hold reports or syntax trees. So do those numbered 0, which are written all through the compile. */
const NO_PASS = /^(?:tu|class|original|statistics|debug|earlydebug|profile-report)$/;

export function readDumpName(file: string): DumpName | undefined {
  const [, stem, digits, letter, pass] = NAME.exec(file) ?? [];
  if (stem === undefined) return undefined;
  const kind = KINDS[letter];
  return { stem, number: Number(digits), kind, pass, title: kind === 'tree' ? pass : `${pass} (${kind})` };
}

export const isOfPass = ({ number, pass }: DumpName): boolean => number > 0 && !NO_PASS.test(pass);

/** These IPA passes only decide in their turn. They change and print a function after all IPA passes have run. */
export const transformsLater = ({ kind, pass }: DumpName): boolean => kind === 'ipa' && /^(?:cp|inline)$/.test(pass);

/** These passes print a new clone or part in the section of the original function. */
export const makesFunctions = ({ pass }: DumpName): boolean => /^(?:eipa_sra|(?:feedback_)?fnsplit)$/.test(pass);

/** Link-time optimization follows the compiles: first over the whole program, and then over each partition. */
const stageOf = (stem: string): number => (/\.ltrans\d/.test(stem) ? 2 : /\.wpa$/.test(stem) ? 1 : 0);

const seriesOf = (stem: string): string => `${stageOf(stem)} ${stem}`;

/** The assembly of a source file comes after its dumps. */
export function gccDumpsAmong(paths: readonly string[]): DumpFile[] {
  const dumps = paths.flatMap((path) => {
    const name = readDumpName(path);
    return name && isOfPass(name) ? { path, series: seriesOf(name.stem), order: [name.number] } : [];
  });
  // The oldest releases write `x.c.t13.cfg`.
  if (dumps.length === 0 && paths.some((path) => /\.t\d\d\.(?:gimple|cfg|ssa|optimized)$/.test(path)))
    throw new InputError('these dumps are of GCC 4.1 or before, which is too old for irstep');
  const known = new Set(dumps.map(({ series }) => series));
  const assemblies = paths.flatMap((path) => {
    const stem = stemOfAssembly(path);
    return stem !== undefined && known.has(seriesOf(stem)) ? { path, series: seriesOf(stem), order: [Infinity] } : [];
  });
  return [...dumps, ...assemblies];
}

/** From one `;; Function` line to the next. */
export interface Section {
  /** The name in a signature or a call. Overloads share it. */
  readonly name: string;
  readonly symbol: string;
  /** The function's `decl_uid`, which lasts through a compile even if the symbol changes. Without one, the symbol. */
  readonly identity: string;
  /** `symbol_order` and `cgraph_uid`. The N of a remark's `name/N` is the first, and from GCC 15 the second. */
  readonly numbers: readonly (string | undefined)[];
  readonly line: number;
  /** The start and end offset of each piece of chatter, in turn. */
  readonly chatter: number[];
}

export interface PrintedBody extends Range {
  /** Undefined unless the body is known to be of the function that its section names. */
  readonly section: Section | undefined;
  /** Without the `D.123` of `-uid`. Empty for RTL, which has no signature. */
  readonly signature: string;
  readonly line: number;
  /** False if it is cut off, or in a form that cannot be read. */
  readonly isWhole: boolean;
  readonly crashed: boolean;
}

/** A line of `-fopt-info`, tagged `optimized:`, `missed:` or `note:`. */
export interface TaggedLine extends Range {
  readonly section: Section | undefined;
  /** The function that the line names, as `name/N`. */
  readonly about: string | undefined;
}

export interface PassFile extends FileTimes {
  /** Undefined for a stream, which holds any number of passes and names none. */
  readonly name: DumpName | undefined;
  readonly start: number;
  end: number;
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

/**
 * Finds the `fixup_cfg` just before early inlining, and the one just after the IPA passes. They are told by position,
 * being `fixup_cfg2` and `3` from GCC 9, and `3` and `4` before. An LTO link has only the late one.
 */
export function fixupsOf(files: readonly PassFile[]): { early: PassFile | undefined; late: PassFile[] } {
  const numberOf = (pass: string): number => files.find(({ name }) => name?.title === pass)?.name?.number ?? 0;
  const fixups = files.filter(({ name }) => /^fixup_cfg[2-9]$/.test(name?.pass ?? ''));
  const endOfEarly = numberOf('release_ssa');
  const late = fixups.filter(({ name }) => name?.pass !== 'fixup_cfg2' && (name?.number ?? 0) > endOfEarly);
  return { early: fixups.findLast((file) => !late.includes(file)), late };
}
