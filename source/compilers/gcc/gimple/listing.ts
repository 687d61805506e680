/** Splits the text of a GIMPLE body into its signature, declarations, blocks and statements, and numbers the blocks. */

import { append } from '../../../ir/collections.js';
import type { Location } from '../../../ir/location.js';
import { SuccessorList } from '../edges.js';
import { LEADING, locationIn, locationRemover, logicalLines } from './text.js';

export interface Statement {
  /** Without its indentation and locations. */
  readonly text: string;
  /** Its indentation beyond that of the body. */
  readonly indent: string;
  /** The text of the locations before it. */
  readonly place: string;
  readonly location: Location | undefined;
  /** With `-eh`, the landing pad that it may throw to: `[LP 2] `. */
  readonly mark: string;
  /** With `-vops`, the `# VUSE` or `VDEF` line above it. */
  readonly virtual: string | undefined;
  readonly isDebug: boolean;
}

export interface ListedBlock {
  /** Empty for the one block that stands for a body before the `cfg` pass. */
  name: string;
  /** The profile count in its header: ` [local count: 10]`. */
  count: string;
  readonly statements: Statement[];
  /** With `-blocks`. */
  readonly successors: string[] | undefined;
}

export const PHI = /^# \S+ = PHI </;
/** GCC 7 prints a frequency before the colon. What follows it says that it is a landing pad, or non-local. */
const LABEL = /^([^\s:]+)(?: \[[^\]]*\])*:(?: \[[^\]]*\])*$/;
const CASE_LABEL = /: (<L\d+>|[\w.$]+)(?: \[[^\]]*\])?(?:, |>$)/g;

export const codeOf = ({ statements }: ListedBlock): string[] =>
  statements.flatMap(({ text, isDebug }) => (isDebug ? [] : text));

/** The label that a statement defines. */
export const labelOf = (text: string): string | undefined => LABEL.exec(text)?.[1];

/** The labels that a `switch` goes to. */
export const casesOf = (text: string): string[] =>
  text.startsWith('switch (') ? Array.from(text.matchAll(CASE_LABEL), ([, label]) => label) : [];

/** Where a statement jumps to: the numbers of blocks, or labels. */
export const targetsOf = (text: string): string[] =>
  /^(?:if|goto) /.test(text) ? Array.from(text.matchAll(/goto <bb (\d+)>/g), ([, target]) => target) : casesOf(text);

/** The numbers of a block's predecessors, if it has a phi to list them. */
export function incomingOf(block: ListedBlock): string[] | undefined {
  const [first = ''] = codeOf(block);
  return PHI.test(first) ? Array.from(first.matchAll(/\((\d+)\)(?=, |>$)/g), ([, source]) => source) : undefined;
}

export interface Listing {
  readonly signature: string;
  readonly declarations: string[];
  /** With `-eh`, the label of each landing pad, by its mark. */
  readonly pads: ReadonlyMap<string, string>;
  readonly blocks: ListedBlock[];
  /** False if the number of some block that a phi names had to be guessed. */
  readonly hasSureNumbers: boolean;
}

/** Before GCC 4.8, a header is not indented. */
const BLOCK = /^(?: {2})?<bb (\d+)>(.*):$|^;; +basic block (\d+)/;
/** What `-alias` says of the next statement's result. */
const ANNOTATION = /^# (?:RANGE|PT =|ALIGN =|USE =|CLB =)/;
const VIRTUAL = /^# (?:VUSE|\S+ = VDEF) </;

/** The annotations read above a statement. Its location and landing pad stand before the first of them. */
const NOTHING_ABOVE: Pick<Statement, 'virtual' | 'place' | 'mark'> = { virtual: undefined, place: '', mark: '' };

/** The number of the last line of the statement that begins on a line. */
function lastLineOf(lines: readonly string[], first: number, text: string): number {
  let last = first;
  if (text.startsWith('__asm__')) while (last + 2 < lines.length && !/".*\);$/.test(lines[last])) last++;
  else if (text.startsWith('if (') && text.endsWith(')'))
    while (/^ {4}(?:\[.*?\] )?goto <bb |^ {2}else$/.test(lines[last + 1] ?? '') && last < first + 3) last++;
  return last;
}

export function listGimple(body: string): Listing {
  const lines = logicalLines(body);
  const withoutLocations = locationRemover(body);
  const opening = lines.findIndex((line) => /^(?:\[.*\] )?\{$/.test(line));
  const declarations: string[] = [];
  const blocks: ListedBlock[] = [{ name: '', count: '', statements: [], successors: undefined }];
  const list = new SuccessorList();
  /** The index of the first statement of the innermost scope, for as long as its declarations may continue. */
  let scope: number | undefined = 0;
  let above = NOTHING_ABOVE;
  let hasBlocks = false;
  /** Whether an empty line has ended the last block of a plain dump. */
  let hasEnded = false;
  const begin = (block: Omit<ListedBlock, 'statements'>): void => {
    if (!hasBlocks) declarations.push(...blocks.splice(0)[0].statements.map(({ text }) => text));
    blocks.push({ ...block, statements: [] });
    [hasBlocks, hasEnded] = [true, false];
  };
  for (let at = opening + 1; at < lines.length - 1; at++) {
    const line = lines[at];
    const { statements, successors } = blocks[blocks.length - 1];
    const header = line[0] === ';' || line[0] === '<' || line.startsWith('  <bb ') ? BLOCK.exec(line) : null;
    if (header) {
      const [, plain, count = ' ', listed] = header;
      begin({ name: plain ?? listed, count, successors: listed === undefined ? undefined : [] });
    } else if (line.startsWith(';;')) {
      list.read(line, successors ?? []);
    } else if (line.trim() === '') {
      // Only declarations are followed by an empty line.
      if (!hasBlocks && scope !== undefined) declarations.push(...statements.splice(scope).map(({ text }) => text));
      scope = undefined;
      hasEnded = !successors;
    } else {
      const [leading, spaces, own, ownMark = ''] = LEADING.exec(line) as RegExpExecArray;
      const first = line.slice(leading.length);
      const [place, mark] = [above.place || own, above.mark || ownMark];
      if (ANNOTATION.test(first) || VIRTUAL.test(first)) {
        above = { virtual: VIRTUAL.test(first) ? first : above.virtual, place, mark };
        continue;
      }
      const last = lastLineOf(lines, at, first);
      const rest = lines.slice(at + 1, last + 1).map((each) => (first[0] === 'i' ? each.slice(2) : each));
      const text = withoutLocations([first, ...rest].join('\n'));
      const { virtual } = above;
      const isDebug = text.startsWith('# DEBUG ');
      // Only in a block is a label not indented.
      if ((hasEnded || !hasBlocks) && (PHI.test(text) || (spaces === '' && labelOf(text) !== undefined)))
        begin({ name: '', count: '', successors: undefined });
      const statement = { text, indent: spaces.slice(2), place, location: locationIn(place), mark, virtual, isDebug };
      blocks[blocks.length - 1].statements.push(statement);
      if (text === '{' || text === '}') scope = text === '{' ? statements.length : undefined;
      above = NOTHING_ABOVE;
      at = last;
    }
  }
  const [signature, regions = ''] = lines.slice(0, opening).join('\n').split('\nEh tree:');
  const pads = Array.from(
    regions.matchAll(/\{(\d+),(<[^>]+>)\}/g),
    ([, pad, label]) => [`[LP ${pad}] `, label] as const,
  );
  const hasSureNumbers = !hasBlocks || blocks.every(({ name }) => name !== '') || numberBlocks(blocks);
  return { signature, declarations, pads: new Map(pads), blocks, hasSureNumbers };
}

/** Blocks 0 and 1 are the entry and the exit. */
const FIRST = 2;
const GUESSED = ' [guessed]';

/** By index, the blocks that are known to come before each: those that jump to it, and one that may fall into it. */
function predecessorsOf(blocks: readonly ListedBlock[], indexes: ReadonlyMap<string, number>): Map<number, number[]> {
  const predecessors = new Map<number, number[]>();
  for (const [at, block] of blocks.entries()) {
    const targets = targetsOf(codeOf(block).at(-1) ?? '');
    for (const target of targets.length > 0 ? targets.flatMap((each) => indexes.get(each) ?? []) : [at + 1])
      append(predecessors, target, at);
  }
  return predecessors;
}

/**
 * Before GCC 8, a dump without `-blocks` has no header for a block that begins with a label. Its number shows only in
 * the jumps to it, as in `goto <bb 5> (<L2>);`, in the phis of its successors, or in the order of the blocks. Where
 * nothing shows it, the block is named after its label.
 *
 * Returns false if a phi's arguments fit several such blocks. Their headers are then marked `[guessed]`.
 */
function numberBlocks(blocks: ListedBlock[]): boolean {
  const labels = blocks.map((block) => codeOf(block).flatMap((text) => labelOf(text) ?? []));
  const indexes = new Map(labels.flatMap((own, at) => own.map((label) => [label, at])));
  const lasts = blocks.map((block) => codeOf(block).at(-1) ?? '');
  for (const [, number, label] of lasts.join('\n').matchAll(/goto <bb (\d+)> \((.+?)\);/g)) {
    const block = blocks[indexes.get(label) ?? -1];
    if (block) block.name = number;
  }
  for (const [at, { name }] of blocks.entries()) if (name !== '') indexes.set(name, at);

  const predecessors = predecessorsOf(blocks, indexes);
  const phis = blocks.flatMap((block, at) => {
    const incoming = incomingOf(block)?.filter((number) => Number(number) >= FIRST);
    return incoming ? { incoming, from: predecessors.get(at) ?? [] } : [];
  });
  // Most passes leave the blocks numbered in their order.
  const isInOrder =
    blocks.every(({ name }, at) => name === '' || Number(name) === at + FIRST) &&
    phis.every(({ incoming }) => incoming.every((number) => Number(number) < blocks.length + FIRST));
  const give = (at: number, name: string): void => {
    blocks[at].name = name;
    indexes.set(name, at);
  };
  if (isInOrder) for (const at of blocks.keys()) give(at, String(at + FIRST));
  else if (blocks[0].name === '' && !indexes.has(String(FIRST))) give(0, String(FIRST));

  let isSure = true;
  const openOf = ({ incoming, from }: (typeof phis)[number]): [string[], number[]] => [
    incoming.filter((number) => !indexes.has(number)).sort((a, b) => Number(a) - Number(b)),
    from.filter((at) => blocks[at].name === ''),
  ];
  for (const phi of phis) {
    const [numbers, unnamed] = openOf(phi);
    if (numbers.length === 1 && unnamed.length === 1) give(unnamed[0], numbers[0]);
  }
  for (const phi of phis) {
    const [numbers, unnamed] = openOf(phi);
    // A block that a pass adds has a high number, and mostly stands in front of the older ones.
    for (const [rank, at] of unnamed.reverse().slice(0, numbers.length).entries()) {
      give(at, numbers[rank]);
      if (unnamed.length === 1 && numbers.length === 1) continue;
      blocks[at].count = GUESSED;
      isSure = false;
    }
    isSure &&= numbers.length <= unnamed.length;
  }
  for (const [at, block] of blocks.entries()) block.name ||= labels[at][0]?.replace(/[<>]/g, '') ?? `?${at}`;
  return isSure;
}
