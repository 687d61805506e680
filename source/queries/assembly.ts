/** A function's assembly, indexed by the instructions and the source lines that it comes from. */
import type { AssemblyLine } from '../ir/assembly.js';
import { plainBody } from '../ir/body.js';
import { append } from '../ir/collections.js';
import { chainOf, type Location } from '../ir/location.js';
import type { Id } from '../ir/names.js';
import { instructionsOf, type State } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';
import { isFromLine, type SourceLine } from './source-line.js';

/** How well an instruction of the assembly is tied to one of the last state. */
export type Tie = 'tied' | 'guessed' | 'untied';

/** Undefined for a label, a directive or a comment. */
export function tieOf({ kind, id, isGuess }: AssemblyLine): Tie | undefined {
  if (kind !== 'instruction') return undefined;
  return id === undefined ? 'untied' : isGuess ? 'guessed' : 'tied';
}

/** Lines are numbered from 0 here, and from 1 for the user. */
export class Assembly {
  readonly lines: readonly AssemblyLine[];
  readonly counts: Record<Tie, number> = { tied: 0, guessed: 0, untied: 0 };
  private readonly byId = new Map<Id, number[]>();
  private readonly bySourceLine = new Map<number, number[]>();
  private readonly locations: (Location | undefined)[];

  constructor(emitted: readonly AssemblyLine[], last: State) {
    const located = new Map(
      instructionsOf(last).map(({ id, body }) => [
        id,
        last.syntax.origins?.isPrologue?.(body) ? undefined : body.location,
      ]),
    );
    const hasLocations = [...located.values()].some((location) => location?.line);
    // A listing repeats the line before for an instruction that has none.
    const isInherited = (line: AssemblyLine): boolean =>
      hasLocations && tieOf(line) === 'tied' && !located.get(line.id as Id)?.line;
    const lines = emitted.map((line) => (isInherited(line) ? { ...line, location: undefined } : line));
    this.lines = lines;
    // An instruction's location has the calls that it was inlined through, which the assembly's lacks.
    this.locations = lines.map((line) =>
      [tieOf(line) === 'tied' ? located.get(line.id as Id) : undefined, line.location].find((each) => each?.line),
    );
    for (const [at, line] of lines.entries()) {
      if (line.id !== undefined) append(this.byId, line.id, at);
      const tie = tieOf(line);
      if (!tie) continue;
      this.counts[tie]++;
      const numbers = new Set(chainOf(this.locations[at]).map((link) => link.line));
      for (const number of numbers.size > 0 ? numbers : [0]) append(this.bySourceLine, number, at);
    }
  }

  locationOf(at: number): Location | undefined {
    return this.locations[at];
  }

  /** The lines of an instruction of the last state, or the labels of a block. */
  linesOf(id: Id): readonly number[] {
    return this.byId.get(id) ?? [];
  }

  /** The instructions that come from a source line; without one, those that come from none. */
  linesFrom(line: SourceLine | undefined): readonly number[] {
    const all = this.bySourceLine.get(line?.line ?? 0) ?? [];
    return line ? all.filter((at) => isFromLine({ ...plainBody([]), location: this.locations[at] }, line)) : all;
  }
}

const assemblies = new WeakMap<Timeline, Assembly>();

/** Undefined if the input has none, or while the function is still being read. */
export function assemblyOf(timeline: Timeline): Assembly | undefined {
  if (!assemblies.has(timeline) && timeline.complete && timeline.source.assembly) {
    const last = timeline.stateAt(timeline.length);
    const lines = timeline.source.assembly(last);
    if (lines?.length) assemblies.set(timeline, new Assembly(lines, last));
  }
  return assemblies.get(timeline);
}
