/** Cuts the text of a GIMPLE body into its signature, declarations, blocks and statements. */
import { SuccessorList } from '../edges.js';
import { type ListedBlock, labelOf, PHI, type Statement } from './block.js';
import { numberBlocks } from './block-numbers.js';
import { LEADING, locationIn, locationRemover } from './locations.js';
import { logicalLines } from './unnamed-types.js';

export interface Listing {
  readonly signature: string;
  readonly declarations: string[];
  /** With `-eh`, the label of each landing pad, by its mark. */
  readonly pads: ReadonlyMap<string, string>;
  readonly blocks: ListedBlock[];
  /** False where it is a guess which block an argument of a phi is from. */
  readonly hasSureNumbers: boolean;
}

/** Before GCC 4.8, a header is not indented. */
const BLOCK = /^(?: {2})?<bb (\d+)>(.*):$|^;; +basic block (\d+)/;
/** What `-alias` says of the next statement's result. */
const ANNOTATION = /^# (?:RANGE|PT =|ALIGN =|USE =|CLB =)/;
const VIRTUAL = /^# (?:VUSE|\S+ = VDEF) </;

/** What the lines above a statement say of it. Its location and mark stand before the first of them. */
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
  /** Where in the statements the innermost scope began, while its declarations may still be going on. */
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
