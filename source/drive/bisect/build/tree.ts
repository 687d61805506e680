/**
 * The user's build tree during a search. Each object is held at one version, and the build tool does the rest: archives,
 * links, generated sources. It is made to see a changed object in the way that it understands.
 *
 * - Make goes by times, so a changed object is dated now.
 * - Ninja would compile an object that is newer than its logs say. So that keeps its time, and what is made from it is
 *   dated out of date.
 */

import { readFileSync } from 'node:fs';
import { InputError } from '../../../ir/problems.js';
import type { Command } from '../../command.js';
import { readingFile } from '../../log-file.js';
import type { Runner } from '../../runner.js';
import { isFile, newDirectory } from '../../scratch.js';
import {
  copyInto,
  OutputBackup,
  type Rewritten,
  removeOutputs,
  replaceOutput,
  setTime,
  shownPath,
  timeOf,
  watchFiles,
} from '../../user-files.js';
import type { Ending } from '../search.js';
import type { BuildTool } from './build-tool.js';
import { type Compile, type Link, withFlags, withoutPasses } from './compiles.js';
import { inParallel } from './in-parallel.js';

/** `plain` is as the build makes it, `unoptimized` has no optional pass, and `own` is what a trial's steps wrote. */
type Version = 'plain' | 'unoptimized' | 'own';

interface HeldFile {
  readonly compile: Compile;
  /** For each version, a copy of each object. */
  readonly copies: Partial<Record<Version, readonly string[]>>;
  readonly byproducts: OutputBackup;
  wanted: Version;
  /** Undefined while a compile is writing it. */
  holds: Version | undefined;
  /** Whether it is made from other files of the build, as a program or a generated source is. A copy would be stale. */
  isDerived: boolean;
  /** The times that the build tool gave its objects. */
  times: readonly number[];
}

/** A build may compile a held file again, as its source is generated. Each further round is for one more generator. */
const MOST_ROUNDS = 6;
const WELL: Ending = { failure: undefined, isTimedOut: false, output: [] };
const FORBIDS_UNDEFINED = /^-Wl,(?:--no-undefined|-z,defs)$/;
/** How archives, and the programs and libraries of ELF and Mach-O, begin. */
const LINKED = /^(?:!<arch>|!<thin>|.ELF|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe)/;

const isLinked = (path: string): boolean =>
  isFile(path, undefined) && LINKED.test(readingFile(path, (file) => file.head(8)).toString('latin1'));

const haveSameBytes = (some: readonly string[], others: readonly string[] = []): boolean =>
  some.every(
    (path, at) => at < others.length && isFile(path, undefined) && readFileSync(path).equals(readFileSync(others[at])),
  );

export interface Build {
  readonly tool: BuildTool;
  /** The user's command. */
  readonly command: Command;
  readonly compiles: readonly Compile[];
  readonly links: readonly Link[];
  /** For each object, the files that are made straight from it. */
  readonly users: ReadonlyMap<string, readonly string[]>;
}

export class BuildTree {
  private readonly files: readonly HeldFile[];
  /** Where the copies are. */
  private readonly directory: string;
  /** The files that have changed since the last build that succeeded. */
  private readonly changed = new Set<HeldFile>();
  /** What make does not remake unless it is missing, as it does not enter the sub-make; with a copy of each. */
  private readonly unreached = new Map<string, OutputBackup>();
  /** The links that the build has run since `handOver`. */
  private readonly downstream = new Set<Link>();
  /** The links' outputs from before any was linked with further flags. */
  private beforeFlags: OutputBackup | undefined;
  private isTouched = false;

  /** The tree is as the plain build has left it. */
  constructor(
    private readonly build: Build,
    runner: Runner,
    private readonly run: (command: Command) => Promise<Ending>,
  ) {
    this.directory = newDirectory(runner);
    this.files = build.compiles.map((compile) => ({
      compile,
      copies: { plain: copyInto(this.directory, compile.objects) },
      byproducts: new OutputBackup(compile.byproducts, undefined, this.directory),
      wanted: 'plain',
      holds: 'plain',
      isDerived: compile.alsoLinks,
      times: compile.objects.map(timeOf),
    }));
  }

  /** Whether any object is, or has been, other than the build made it. */
  get needsRestoring(): boolean {
    return this.isTouched;
  }

  /** Compiles each file with no optional pass. Returns those whose code then differs, and those that do not compile so. */
  async compileUnoptimized(progress: (done: number) => void): Promise<{ differing: Compile[]; failed: Compile[] }> {
    this.isTouched = true;
    const endings = await inParallel(this.files, async (file, at) => {
      progress(at);
      if (file.isDerived) return WELL;
      const ending = await this.compile(file, 'unoptimized');
      if (!ending.failure) this.keep(file, 'unoptimized');
      return ending;
    });
    const differs = ({ isDerived, copies }: HeldFile): boolean =>
      isDerived || !haveSameBytes(copies.plain ?? [], copies.unoptimized);
    return {
      differing: this.files.flatMap((file, at) => (!endings[at].failure && differs(file) ? file.compile : [])),
      failed: this.files.flatMap((file, at) => (endings[at].failure ? file.compile : [])),
    };
  }

  /** From the next `relink` on, these files have no optional pass, and the others are as the build makes them. */
  hold(unoptimized: readonly Compile[]): void {
    const chosen = new Set(unoptimized);
    for (const file of this.files) file.wanted = chosen.has(file.compile) ? 'unoptimized' : 'plain';
  }

  /** From now on the trials compile these files themselves, and `relink` takes what they have written. */
  handOver(compiles: readonly Compile[]): void {
    for (const file of this.files) if (compiles.includes(file.compile)) file.wanted = 'own';
  }

  /** Starts a watch on the objects. */
  watch(): Rewritten {
    return watchFiles(
      this.files.flatMap(({ compile }) => compile.objects.map(shownPath)),
      undefined,
    );
  }

  /** Puts each object at its version, and has the build tool bring the rest up to date. `flags` are added to the links. */
  async relink(flags?: readonly string[]): Promise<Ending> {
    const own = this.files.filter(({ wanted }) => wanted === 'own');
    for (const file of own) {
      this.keep(file, 'own');
      this.hasWritten(file, 'own');
    }
    if (flags) return this.settleWith(flags);
    this.forgetFlags();
    const watches = this.build.links.map(({ output }) => watchFiles([output], undefined));
    const ending = await this.settle();
    for (const [at, link] of this.build.links.entries()) if (own.length > 0 && watches[at]()) this.downstream.add(link);
    return ending;
  }

  /**
   * Puts the plain objects back, so that the user's command, once it has run, leaves all as the plain build does. It
   * does not yield, as it may follow a signal.
   */
  putBack(): void {
    this.forgetFlags();
    for (const file of this.files) this.put(file, 'plain');
    this.announce();
  }

  /** To be called once that command has run, also if it has failed. */
  finish(): void {
    this.isTouched = false;
    for (const [path, backup] of this.unreached) if (!isFile(path, undefined)) backup.restore('as it was');
  }

  private async settle(): Promise<Ending> {
    const pending = (): HeldFile[] => this.files.filter(({ holds, wanted }) => holds !== wanted);
    const hasCopy = ({ isDerived, wanted }: HeldFile): boolean => !isDerived || wanted === 'own';
    for (let round = 0; round < MOST_ROUNDS; round++) {
      for (const file of pending().filter(hasCopy)) this.put(file, file.wanted);
      const ending = await this.runBuild();
      if (ending.failure || pending().length === 0) return ending;
      for (const file of pending().filter((each) => !hasCopy(each))) {
        const compiled = await this.compile(file, file.wanted);
        if (compiled.failure) return compiled;
      }
    }
    const [{ compile }] = [...pending(), ...this.changed];
    throw new InputError(
      `${this.build.command.program} keeps compiling ${compile.name} again, so no trial's object lasts`,
    );
  }

  /** The build makes the archives, and then fails at a link that lacks a sanitizer's runtime. So those are run here. */
  private async settleWith(flags: readonly string[]): Promise<Ending> {
    const { links, tool } = this.build;
    const outputs = links.map(({ output }) => output);
    this.beforeFlags ??= new OutputBackup(outputs, undefined, this.directory);
    let ending = WELL;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const times = outputs.map(timeOf);
      ending = await this.settle();
      if (round > 0 && !ending.failure) break;
      // The runtime of a shared library's sanitizer goes into the programs that load it.
      let followsLibrary = false;
      for (const [at, link] of links.entries()) {
        const file = this.files.find(({ compile }) => compile.objects.includes(link.output));
        const isReached = file?.wanted === 'own' || this.downstream.has(link) || timeOf(link.output) !== times[at];
        if (!isReached && !followsLibrary) continue;
        followsLibrary ||= link.command.args.includes('-shared');
        const args = link.command.args.filter((arg) => !FORBIDS_UNDEFINED.test(arg));
        const linked = await this.run(withFlags({ ...link.command, args }, flags));
        if (file && !linked.failure) [file.holds, file.times] = [file.wanted, [timeOf(link.output)]];
      }
      // The archives that the build did not reach are still out of date, and must not be made so again.
      this.changed.clear();
      if (tool.acceptTimes) await this.run(tool.acceptTimes(outputs));
    }
    return ending;
  }

  private forgetFlags(): void {
    const restored = this.beforeFlags?.restore('out of date') ?? [];
    for (const file of this.files) if (file.compile.alsoLinks && restored.length > 0) file.holds = undefined;
    this.beforeFlags = undefined;
  }

  private async runBuild(): Promise<Ending> {
    const users = this.announce();
    const userTimes = users.map(timeOf);
    const watches = this.files.map(({ compile }) => watchFiles(compile.objects, undefined));
    const ending = await this.run(this.build.command);
    for (const file of this.files.filter((_, at) => watches[at]())) {
      file.holds = 'plain';
      file.times = file.compile.objects.map(timeOf);
      file.isDerived ||= !haveSameBytes(file.compile.objects, file.copies.plain);
    }
    if (ending.failure) return ending;
    // Ninja has one graph, and so leaves out only what its targets do not need.
    const stale = this.build.tool.acceptTimes
      ? []
      : users.filter((path, at) => timeOf(path) === userTimes[at] && isLinked(path) && !this.unreached.has(path));
    for (const path of stale) this.unreached.set(path, new OutputBackup([path], undefined, this.directory));
    if (stale.length === 0) this.changed.clear();
    return stale.length === 0 ? ending : this.remake(stale);
  }

  private async remake(stale: readonly string[]): Promise<Ending> {
    const ending = await this.runBuild();
    const missing = stale.filter((path) => !isFile(path, undefined));
    for (const path of missing) {
      this.unreached.get(path)?.restore('as it was');
      this.unreached.delete(path);
    }
    if (missing.length === 0) return ending;
    throw new InputError(
      `${this.build.command.program} does not make ${shownPath(missing[0])} again when its objects change, so no trial would reach the test`,
    );
  }

  /** Has the build tool see which objects have changed. Returns the files that it must then make again. */
  private announce(): string[] {
    const keepsTimes = this.build.tool.acceptTimes !== undefined;
    const now = Date.now() / 1000;
    const objects = new Set<string>();
    for (const { compile, times } of this.changed)
      for (const [at, object] of compile.objects.entries()) {
        setTime(object, keepsTimes ? times[at] : now);
        if (compile.wrapper) setTime(compile.wrapper, now);
        if (!compile.alsoLinks) objects.add(object);
      }
    const made = [...this.changed].flatMap(({ compile }) =>
      compile.objects.flatMap((path) => this.build.users.get(path) ?? []),
    );
    const users = [...new Set(made)].filter((path) => !objects.has(path));
    for (const path of users) {
      if (keepsTimes) setTime(path, 'out of date');
      else if (this.unreached.has(path)) removeOutputs([path]);
    }
    return users;
  }

  private async compile(file: HeldFile, version: Version): Promise<Ending> {
    const { compile } = file;
    let ending = WELL;
    file.holds = undefined;
    for (const command of version === 'plain' ? [compile.subject.real] : await withoutPasses(compile))
      if (!ending.failure) ending = await this.run(command);
    this.hasWritten(file, ending.failure ? undefined : version);
    return ending;
  }

  private keep(file: HeldFile, version: Version): void {
    const replaced = file.copies[version] ?? [];
    file.copies[version] = copyInto(this.directory, file.compile.objects);
    removeOutputs(replaced);
  }

  private put(file: HeldFile, version: Version): void {
    for (const [at, copy] of (file.copies[version] ?? []).entries()) replaceOutput(file.compile.objects[at], copy);
    this.hasWritten(file, version);
  }

  /** The byproducts stay as the build made them: a newer module file, for one, would have others compiled again. */
  private hasWritten(file: HeldFile, version: Version | undefined): void {
    this.isTouched = true;
    file.holds = version;
    file.byproducts.restore('as it was');
    this.changed.add(file);
  }
}
