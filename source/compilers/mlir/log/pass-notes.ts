import type { Annotate, OpenPass } from '../../../dumps/dump-reader.js';
import type { Coverage } from './coverage.js';

/** What the scan has found out about one entry in a function's list of passes, beyond its dump. */
interface Note {
  /** It is a later stretch of the latest run of its pass. */
  readonly resumes?: boolean;
  /** The next dump is of a pass that may have run inside it. */
  readonly mayGoOn?: boolean;
  /** The title of the dump that its pass printed at its end. */
  readonly part?: string;
  readonly removesFunction?: boolean;
  /** It makes or removes the function, and has a dump on one side only. */
  readonly isOneSided?: boolean;
  /** The other passes that may have made the function. */
  readonly covers?: readonly string[];
}

/** The notes on the passes of one function, by their lines. Most functions have none. */
export class PassNotes {
  /** Whether the log shows the module without the function, before it shows the function. */
  isMade = false;
  private notes: Map<number | undefined, Note> | undefined;

  constructor(private readonly coverage: Coverage) {}

  add(line: number, note: Note): void {
    this.notes ??= new Map();
    this.notes.set(line, { ...this.notes.get(line), ...note });
  }

  /** For one reading of the function. */
  annotator(): Annotate {
    const latest = new Map<string, { pass: OpenPass; stretches: number[] }>();
    let count = 0;
    return (pass) => {
      if (pass.unnamed) return undefined;
      const note = this.notes?.get(pass.sequence);
      const earlier = note?.resumes ? latest.get(pass.name) : undefined;
      const stretches = earlier?.stretches ?? [];
      stretches.push(++count);
      latest.set(pass.name, { pass, stretches });
      if (earlier) {
        Object.assign(earlier.pass, { stretches, goesOn: true });
        pass.stretches = stretches;
      }
      if (!note) return undefined;
      if (note.removesFunction) pass.removesFunction = true;
      if (note.part !== undefined) pass.part = note.part;
      if (note.covers?.length) pass.covers = note.covers;
      const index = count;
      return () => {
        if (note.isOneSided) pass.assumed = !this.coverage.hasNoGaps || undefined;
        // In a log that prints results, a run with no later stretch changed nothing.
        const isOpen = note.mayGoOn && this.coverage.printedAfter.size === 0 && !this.coverage.isClosed;
        pass.goesOn = isOpen || stretches.at(-1) !== index || undefined;
      };
    };
  }
}
