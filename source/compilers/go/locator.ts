import type { Location } from '../../ir/location.js';
import type { Places } from './places.js';

const VALUE = /^ {4}\([-+]?(\d+)\) v\d+ = (\w+)/gm;

/** What two positions have in common, from the innermost outward. */
function common(a: Location | undefined, b: Location | undefined): Location | undefined {
  if (!a || !b || a.file !== b.file || a.line !== b.line) return undefined;
  return { ...a, column: a.column === b.column ? a.column : 0, inlinedAt: common(a.inlinedAt, b.inlinedAt) };
}

/** Lines that are surely the function's own. The trees lack those of its `func` and its closing brace. */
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

/** Turns the line that a value is printed with into a location. It has a file only if no other has code on that line. */
export class Locator {
  private readonly locations = new Map<number, Location>();
  private readonly ownLines: ReadonlySet<number>;
  private readonly lacksInlined: boolean;

  constructor(
    private readonly places: Places,
    firstDump: string,
  ) {
    this.ownLines = ownLinesIn(firstDump);
    this.lacksInlined = places.isCutShort && firstDump.includes(' = InlMark ');
  }

  at(line: number): Location {
    let location = this.locations.get(line);
    if (!location) {
      const [first, ...others] = this.candidates(line);
      const shared = others.reduce(common, first);
      location = shared ? this.withDirectory({ ...shared, column: 0 }) : { file: '', line, column: 0 };
      this.locations.set(line, location);
    }
    return location;
  }

  private candidates(line: number): Location[] {
    const { byLine, ownFiles } = this.places;
    if (this.lacksInlined) return [];
    const inTrees = byLine.get(line) ?? [];
    if (!this.ownLines.has(line) || inTrees.some(({ inlinedAt }) => !inlinedAt)) return inTrees;
    return [...inTrees, ...[...ownFiles].map((file) => ({ file, line, column: 0 }))];
  }

  private withDirectory(location: Location): Location {
    const { places } = this;
    const { file, line, column, inlinedAt } = location;
    return {
      file,
      line,
      column,
      ...(inlinedAt && { inlinedAt: this.withDirectory(inlinedAt) }),
      // The paths come after the last dump, which a growing log may not have reached.
      get directory() {
        return places.directoryOf(location);
      },
    };
  }
}
