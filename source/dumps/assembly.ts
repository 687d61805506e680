/** Reads assembly in the syntax of the GNU assembler, as GCC and LLVM print it. It knows no target's instructions. */

import type { Location } from '../ir/location.js';
import { LocationPool } from './location-pool.js';

/** One line, taken apart. */
export interface Statement {
  /** A line with no code, even an empty one, is a `comment`. */
  readonly kind: 'label' | 'directive' | 'instruction' | 'comment';
  /** Trimmed, and without the comment. */
  readonly code: string;
  /** What follows the comment mark, trimmed. */
  readonly comment: string;
}

const STRING = /"(?:[^"\\]|\\.)*"/g;
const LABEL = /^(?:"(?:[^"\\]|\\.)*"|[^\s"]+):$/;
/** It is not indented, unlike Hexagon's instruction `r0 = r1`. */
const ASSIGNMENT = /^[^\s,]+ = /;
const FILE = /^\s*\.(?:cv_)?file\s+(\d+)\s/;
/** CodeView's has the number of the function first. */
const LOC = /^\.(?:loc|cv_loc\s+\d+)\s+(\d+)\s+(\d+)(?:\s+(\d+))?/;

/** `mark` begins the target's comments: `#`, `//`, `@`, `;`. */
export function parseStatement(line: string, mark: string): Statement {
  const blanked = line.includes('"') ? line.replace(STRING, (text) => '"'.repeat(text.length)) : line;
  let at = blanked.indexOf(mark);
  // A mark that is glued to an operand is part of it, as in `.type f,@function`.
  while (at > 0 && !/[\s:]/.test(line[at - 1])) at = blanked.indexOf(mark, at + 1);
  const code = (at < 0 ? line : line.slice(0, at)).trim();
  return { kind: kindOf(code, line), code, comment: at < 0 ? '' : line.slice(at + mark.length).trim() };
}

function kindOf(code: string, line: string): Statement['kind'] {
  if (code === '') return 'comment';
  if (LABEL.test(code)) return 'label';
  return code.startsWith('.') || ASSIGNMENT.test(line) ? 'directive' : 'instruction';
}

/** The text of a quoted string. Compilers write each byte outside ASCII in octal. */
function unquoted(text: string): string {
  const bytes = Buffer.from(text.slice(1, -1)).toString('latin1');
  const plain = bytes.replace(/\\([0-7]{1,3}|.)/g, (_, escaped: string) =>
    /^[0-7]/.test(escaped) ? String.fromCharCode(Number.parseInt(escaped, 8)) : escaped,
  );
  return Buffer.from(plain, 'latin1').toString();
}

/** The number that a `.file` directive defines, if the line is one. */
export const definedFile = (line: string): string | undefined => FILE.exec(line)?.[1];

/** The number of the file that a `.loc` directive names, if the line is one. */
export const locatedFile = (line: string): string | undefined => LOC.exec(line.trimStart())?.[1];

/** Follows `.file` and `.loc`. A file may be defined in any earlier function, so it has to be given those lines too. */
export class LineTable {
  /** Where the next instruction is from. Undefined before the first `.loc`, and after one with line 0. */
  location: Location | undefined;
  private readonly files = new Map<string, Pick<Location, 'file' | 'directory'>>();
  private readonly pool = new LocationPool();

  /** Takes the code of any directive. */
  read(directive: string): void {
    const number = definedFile(directive);
    if (number !== undefined) {
      const [first = '', second] = (directive.match(STRING) ?? []).map(unquoted);
      // DWARF 5 puts the directory first, and CodeView a checksum second.
      const hasDirectory = second !== undefined && !directive.includes('.cv_file');
      this.files.set(number, hasDirectory ? { file: second, directory: first } : { file: first });
      return;
    }
    const [, file, line, column = '0'] = LOC.exec(directive) ?? [];
    if (file === undefined) return;
    const known = line === '0' ? undefined : this.files.get(file);
    this.location = known && this.pool.of({ ...known, line: Number(line), column: Number(column) });
  }
}
