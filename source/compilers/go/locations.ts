/** Go's dumps give a value only a line number. Its file and inlining chain come from the rest of the log. */

import { dirname } from 'node:path/posix';
import { append, cached } from '../../ir/collections.js';
import type { Location } from '../../ir/location.js';

//  .   .   MUL int tc(1) # o.go:7:11,main.go:8:10
const POSITIONS = / # [+_]?((?:(?! # ).)+:\d+:\d+)$/;
const POSITION = /(.+?):(\d+):(\d+)(,| |$)/gy;
/** These nodes have the position of their declaration, which no SSA value has. */
const DECLARED = /^[. ]*(?:NAME|LITERAL|TYPE)\b/;
//   v20   	00012 (7)	IMULQ	SI, SI
const LISTED_LINE = /\d{5} \([-+]?(\d+)\)/;

/**
 * The source positions that a log gives outside the dumps. The syntax trees before the dumps have the base names of
 * files and the inlined calls. The assembly after the dumps has whole paths.
 */
export class SourcePositions {
  /** The positions in the trees, by their line. */
  readonly byLine = new Map<number, Location[]>();
  /** The files of the function's own code. A package's `init` has several. */
  readonly ownFiles = new Set<string>();
  /** Whether Go elided part of a tree, as it does past a depth of 40. */
  isCutShort = false;
  private readonly seen = new Set<string>();
  /** For each path in the assembly, its lines. */
  private readonly listed = new Map<string, Set<number>>();
  private listing: Set<number> | undefined;

  readTree(line: string): void {
    this.isCutShort ||= /^[. ]* \.{3}$/.test(line);
    const text = POSITIONS.exec(line)?.[1];
    if (text === undefined || this.seen.has(text)) return;
    const links = [...text.matchAll(POSITION)];
    if (links.length === 1 && DECLARED.test(line)) return;
    this.seen.add(text);
    // Go 1.19 lists the innermost first, with commas. Later releases list it last, with spaces.
    if (links[0][4] === ',') links.reverse();
    this.ownFiles.add(links[0][1]);
    let inlinedAt: Location | undefined;
    for (const [, file, row, column] of links) {
      inlinedAt = { file, line: Number(row), column: Number(column), inlinedAt };
      append(this.byLine, inlinedAt.line, inlinedAt);
    }
  }

  /** An instruction, or `# path` for the file of those that follow. */
  readAssembly(line: string): void {
    if (line.startsWith('# ')) this.listing = cached(this.listed, line.slice(2), () => new Set());
    else this.listing?.add(Number(LISTED_LINE.exec(line)?.[1]));
  }

  /** Undefined until the assembly has been scanned, and if several of its paths fit. */
  directoryOf({ file, line, inlinedAt }: Location): string | undefined {
    const all = [...this.listed];
    let paths = all.filter(([path]) => path === file || path.endsWith(`/${file}`));
    // The assembly begins in the function's own file. An inlined one may have the same name in another package.
    if (!inlinedAt && this.ownFiles.has(file) && paths[0] === all[0]) paths = paths.slice(0, 1);
    else if (paths.length > 1 || this.ownFiles.has(file)) paths = paths.filter(([, lines]) => lines.has(line));
    return paths.length === 1 ? dirname(paths[0][0]) : undefined;
  }
}

const VALUE = /^ {4}\([-+]?(\d+)\) v\d+ = (\w+)/gm;

/** What two positions have in common, from the innermost outward. */
function common(a: Location | undefined, b: Location | undefined): Location | undefined {
  if (!a || !b || a.file !== b.file || a.line !== b.line) return undefined;
  return { ...a, column: a.column === b.column ? a.column : 0, inlinedAt: common(a.inlinedAt, b.inlinedAt) };
}

/**
 * The lines that certainly belong to the function itself, not to inlined code. The trees lack the lines of its `func`
 * and its closing brace.
 */
function ownLinesIn(dump: string): Set<number> {
  const firstInlined = dump.indexOf(' = InlMark ');
  const endOfEntry = dump.search(/^ {4}[A-Z]/m);
  const lines = new Set<number>();
  for (const { 1: line, 2: opcode, index } of dump.matchAll(VALUE)) {
    const isOwn = opcode === 'Arg' || opcode === 'MakeResult' || index < Math.min(firstInlined, endOfEntry);
    if (isOwn || firstInlined < 0) lines.add(Number(line));
  }
  return lines;
}

/** Turns a line number into a location. The file is given only if no other file has code at that line. */
export class Locator {
  private readonly locations = new Map<number, Location>();
  private readonly ownLines: ReadonlySet<number>;
  private readonly lacksInlined: boolean;

  constructor(
    private readonly positions: SourcePositions,
    firstDump: string,
  ) {
    this.ownLines = ownLinesIn(firstDump);
    this.lacksInlined = positions.isCutShort && firstDump.includes(' = InlMark ');
  }

  at(line: number): Location {
    return cached(this.locations, line, () => {
      const [first, ...others] = this.candidates(line);
      const shared = others.reduce(common, first);
      return shared ? this.withDirectory({ ...shared, column: 0 }) : { file: '', line, column: 0 };
    });
  }

  private candidates(line: number): Location[] {
    const { byLine, ownFiles } = this.positions;
    if (this.lacksInlined) return [];
    const inTrees = byLine.get(line) ?? [];
    if (!this.ownLines.has(line) || inTrees.some(({ inlinedAt }) => !inlinedAt)) return inTrees;
    return [...inTrees, ...[...ownFiles].map((file) => ({ file, line, column: 0 }))];
  }

  private withDirectory(location: Location): Location {
    const { positions } = this;
    const { file, line, column, inlinedAt } = location;
    return {
      file,
      line,
      column,
      ...(inlinedAt && { inlinedAt: this.withDirectory(inlinedAt) }),
      // The paths come after the last dump, which a growing log may not have reached.
      get directory() {
        return positions.directoryOf(location);
      },
    };
  }
}
