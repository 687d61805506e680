import { describeProblem, excerpt, InputError, type Problem } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { finish, type Work } from '../queries/work.js';
import { type Position, resolvePosition } from '../replay/position.js';
import type { Timeline } from '../replay/timeline.js';
import { describeScan } from '../text/describe.js';
import type { Trace } from '../trace/trace.js';
import type { Output } from './output.js';

export interface Options {
  readonly function?: string;
  readonly at?: string;
  readonly from?: string;
  readonly to?: string;
  readonly all?: boolean;
  readonly diff?: boolean;
  readonly dot?: boolean;
  readonly text?: boolean;
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly debugInfo?: boolean;
  readonly save?: string;
}

/** A printing command. It returns its exit status. */
export type Command = (context: Context, name: string) => number;

const QUIET_MILLISECONDS = 500;
const PROGRESS_MILLISECONDS = 100;

/** What every printing command needs: the trace, the function and position asked for, and the warnings on the way. */
export class Context {
  /** The problems that the command prints itself where its warnings would go, so that none is seen twice. */
  isReported: (problem: Problem) => boolean = () => false;
  private nextProgress = Date.now() + QUIET_MILLISECONDS;

  constructor(
    readonly trace: Trace,
    readonly options: Options,
    readonly output: Output,
  ) {}

  async scan(): Promise<void> {
    while (await this.trace.scanMore()) this.progress(() => describeScan(this.trace));
  }

  /** Warns about the input as a whole, or about one function; with `--strict`, the first warning is an error. */
  warn(source?: FunctionSource): void {
    for (const problem of this.trace.problemsOf(source)) {
      const message = `${this.trace.label}: ${describeProblem(problem)}`;
      if (this.options.strict) throw new InputError(message);
      if (!this.isReported(problem)) this.output.remark(message, 'irstep: warning: ', 'changed');
    }
  }

  load(source: FunctionSource): Timeline {
    const timeline = this.trace.peek(source);
    while (timeline.read(true))
      this.progress(() => `reading ${excerpt(source.name, 40)} ${Math.floor(timeline.progress * 100)}%`);
    this.warn(source);
    return timeline;
  }

  /** The function given with `-f`, else the first that is present. */
  function(): Timeline {
    const source = this.trace.select(this.options.function);
    const timeline = this.load(source);
    const others = this.trace.functions.length - 1;
    const hint = this.options.function === undefined && others > 0 ? ` (-f picks another of the ${others + 1})` : '';
    if (this.options.function !== source.name) this.output.preface(`function ${source.name}${hint}`);
    return timeline;
  }

  /** The function given with `-f`, else all, one at a time. */
  *functions(): Generator<Timeline> {
    if (this.options.function !== undefined) yield this.function();
    else for (const source of this.trace.functions) yield this.load(source);
  }

  position(timeline: Timeline, text: string | undefined = this.options.at): Position {
    return resolvePosition(timeline, text ?? 'end');
  }

  finish<Result>(work: Work<Result>, doing: string): Result {
    return finish(work, () => this.progress(() => doing));
  }

  progress(describe: () => string): void {
    if (Date.now() < this.nextProgress) return;
    this.nextProgress = Date.now() + PROGRESS_MILLISECONDS;
    this.output.progress(describe());
  }
}
