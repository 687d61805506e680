import { basename } from 'node:path';
import type { ListedFunction } from '../compilers/llvm/driver/listing.js';
import { type Command, toolOf } from './command.js';
import { LogFile } from './log-file.js';
import type { Build, Logger, Request } from './logger.js';
import { DumpDirectory, Recording } from './recording.js';
import type { Runner } from './runner.js';

/**
 * A driver that compiles and links keeps its objects among the temporary files. Other commands keep the user's TMPDIR:
 * sccache starts a server that would outlive another one, and cargo may start sccache.
 */
const mayLink = ({ program, args }: Command): boolean =>
  ![program, ...args].some((word) => /^(?:[-/]c|-[SE]|-cc1)$|(?:^|\/)(?:sccache|cargo)$/.test(word));

/** A user's command: it is run once as it is, for its output, and its compiler is run again for each log that is wanted. */
export class Compilation {
  /** What the user's command prints. Empty where it is the logged compile itself. */
  readonly messages = new LogFile();
  private real: Promise<string | undefined> | undefined;

  private constructor(
    /** The compiler, past any launcher. */
    readonly program: string,
    private readonly build: Build,
    readonly runner: Runner,
    /** Where the command's standard output goes; by default, among its messages. */
    private readonly output: number | undefined,
  ) {}

  static async of(
    command: Command,
    runner: Runner,
    output: number | undefined,
    resolve: (command: Command, runner: Runner) => Promise<Build>,
  ): Promise<Compilation> {
    const build = await resolve(command, runner);
    return new Compilation(toolOf(command).program, build, runner, output);
  }

  get cwd(): string | undefined {
    return this.build.cwd;
  }

  get logger(): Logger {
    return this.build.logger;
  }

  /** Whether the user's command runs as `runReal`, with its messages apart from any log. The stepper can then open at once. */
  get isRepeatable(): boolean {
    return this.build.real !== undefined;
  }

  /** Whether the user's command has been started. */
  get hasStarted(): boolean {
    return this.real !== undefined;
  }

  /** What it compiles, in few words. */
  get label(): string {
    const labels = this.logger.labels.map((label) => basename(label));
    return labels.length > 0 && labels.length <= 2 ? labels.join(', ') : this.logName;
  }

  get logName(): string {
    return `the ${this.logger.directory === undefined ? 'log' : 'dumps'} of ${this.program}`;
  }

  /** Runs the user's command, unless that has been done. Returns how it ended, if not well. */
  runReal(): Promise<string | undefined> {
    const { build, messages, output = messages.descriptor } = this;
    const { real } = build;
    if (!real) this.real ??= Promise.resolve(undefined);
    else
      this.real ??= this.runner[mayLink(real) ? 'runInOwnTmpdir' : 'run'](real, {
        role: 'real',
        output,
        errors: messages.descriptor,
      });
    return this.real;
  }

  /** Its functions, each name once. Undefined if they cannot be told without a log. */
  async list(): Promise<ListedFunction[] | undefined> {
    await this.waitForInputs();
    return this.logger.list?.(this.runner);
  }

  /** Starts a log. */
  record(request: Request): Recording {
    const { logger, runner } = this;
    const takes = this.waitForInputs().then(() => logger.takes?.(request, runner) ?? [{ run: () => this.runReal() }]);
    return new Recording(takes, logger.directory === undefined ? undefined : new DumpDirectory(logger.directory));
  }

  private async waitForInputs(): Promise<void> {
    if (this.build.jobsFollow ?? this.build.llvm?.jobsFollow) await this.runReal();
  }
}
