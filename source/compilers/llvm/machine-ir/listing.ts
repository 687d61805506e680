import { isElision, type Omissions } from '../../../dumps/omissions.js';
import { commentAfter, withoutComment } from '../lexical.js';

export interface ListedBlock {
  /** Its label, and its lists of successors and live-in registers on further lines. */
  header: string;
  /** A bundle is one instruction of several lines. */
  readonly instructions: string[];
  /** The comment on the first line of each. */
  readonly comments: (string | undefined)[];
}

/** A function of Machine IR, cut into its parts. */
export interface Listing {
  /** All that is said of the function outside its blocks. */
  readonly preamble: readonly string[];
  readonly properties: string;
  readonly blocks: readonly ListedBlock[];
  /** Undefined where the text does not say. */
  readonly isSsa: boolean | undefined;
  /** Whether it is in the syntax of LLVM 6 and before. */
  readonly isOld: boolean;
}

const HEADER = /^(?:bb\.\d+(?=[.:]| \()|(?:BB#|%bb\.)\d+:)/;
const OF_THE_HEADER = /^(?:successors|liveins|Live Ins|Successors according to CFG):/;
const OF_THE_PREAMBLE =
  /^(?:\s|%|Frame Objects|Jump Tables|Constant Pool|Function Live |Live (?:Ins|Outs)|save|restore)/;

const isDebugInstruction = (line: string): boolean =>
  line.startsWith('DBG_') || (line.startsWith('frame-') && /^frame-\w+ DBG_/.test(line));

/** A label holds the name of a block of the IR as it is, so a `;` starts a comment only after the colon. */
const labelOf = (line: string): string =>
  line.startsWith('bb.')
    ? (/^bb\.\d+[-\w$.]*(?: \([^;]*\))?:(?=\s*;)/.exec(line)?.[0] ?? line)
    : line.replace('%bb', 'bb');

/** Cuts lines into blocks. A header is not indented, and its lists and instructions are by two columns or more. */
export function blocksOf(lines: readonly string[], debugInfo: boolean, omissions: Omissions): ListedBlock[] {
  const blocks: ListedBlock[] = [];
  let block: ListedBlock | undefined;
  let inBundle = false;
  for (let next = 0; next < lines.length; next++) {
    const raw = lines[next];
    const text = raw.trim();
    if (text === '' || text.startsWith('; predecessors:') || text.startsWith('Predecessors according to')) continue;
    if (HEADER.test(text)) {
      block = { header: labelOf(text), instructions: [], comments: [] };
      // A name may even hold a line break.
      if (text.startsWith('bb.') && !block.header.endsWith(':') && /^\S.*:$/.test(lines[next + 1] ?? ''))
        block.header += `\\0A${lines[++next]}`;
      blocks.push(block);
      inBundle = false;
      continue;
    }
    const line = withoutComment(text);
    if (!/^[%$A-Z]/.test(text) && isElision(text)) {
      omissions.elided();
    } else if (line === '') {
      // A comment.
    } else if (!block || (raw[0] !== ' ' && !inBundle)) {
      omissions.unreadable(line);
    } else if (OF_THE_HEADER.test(line)) {
      block.header += `\n  ${line}`;
    } else if (inBundle || (line.startsWith('* ') && block.instructions.length > 0)) {
      inBundle &&= line !== '}';
      if (debugInfo || !isDebugInstruction(line.replace(/^\* /, '')))
        block.instructions[block.instructions.length - 1] += line === '}' ? '\n}' : `\n  ${line}`;
    } else if (debugInfo || !isDebugInstruction(line)) {
      // In a dump, the brace comes after the comment with the source line.
      inBundle = line.endsWith(' {') || (text.endsWith(' {') && /\bdebug-location /.test(line));
      block.instructions.push(inBundle && !line.endsWith(' {') ? `${line} {` : line);
      block.comments.push(commentAfter(line, text));
    }
  }
  return blocks;
}

/** Cuts up a dump, from `# Machine code for function` to `# End machine code`. */
export function listDump(text: string, debugInfo: boolean, omissions: Omissions): Listing {
  const isOld = /^(?:\d+B)?\s*(?:BB#|%bb\.)\d+:/.test(/^(?:\d+B)?[ \t]*(?:BB#|%?bb\.)\d.*/m.exec(text)?.[0] ?? '');
  // Slot indexes number the lines, so they shift as LLVM's value numbers do. Old releases indent with a tab.
  const [first, ...lines] = text
    .replace(/^(?:\d+B)?\t/gm, isOld ? '  ' : '')
    .trimEnd()
    .split('\n');
  if (lines.at(-1)?.startsWith('# End machine code')) lines.pop();
  const preamble = [first.trimEnd()];
  let next = 0;
  for (; next < lines.length && !HEADER.test(lines[next].trimStart()); next++) {
    const line = lines[next].trimEnd();
    if (line === '') continue;
    if (!line.startsWith('  fi#') && isElision(line)) omissions.elided();
    else if (OF_THE_PREAMBLE.test(line)) preamble.push(line);
    else omissions.unreadable(line);
  }
  const properties = first.slice(first.lastIndexOf(':') + 1).trim();
  const blocks = blocksOf(lines.slice(next), debugInfo, omissions);
  return { preamble, properties, blocks, isSsa: /(?<!Post )\b(?:Is)?SSA\b/.test(properties), isOld };
}
