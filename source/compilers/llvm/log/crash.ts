import { DumpKind } from '../../../dumps/dump-list.js';
import type { Catalog } from '../../../dumps/format.js';
import { decode } from '../../../dumps/line-scanner.js';
import { excerpt } from '../../../ir/problems.js';
import { type Banner, CONTAINER } from './banner.js';
import type { Module } from './module.js';
import { flushPending, type Tracked } from './tracked.js';

const VERIFIER = /^(?:Verify generated machine code|Module Verifier|(?:Machine)?VerifierPass|verify|machineverifier)$/;
// 2.	Running pass "instcombine" on function "f"     or     4.	Running pass 'X86 Assembly Printer' on function '@f'
const RUNNING = /^\d+\.\s+Running pass ["'](.*?)["'] on (function|module|loop|cgscc|basic block) ["'](.*)["']/;

/** What a log says about a crash: LLVM's stack dump, and the reports of its verifiers. */
export class CrashReport {
  line: number | undefined;
  /** The pass that was running; or, if a verifier stopped the compile, the one that it names as the cause. */
  pass: string | undefined;
  /** The pass that the dump of `-print-on-crash` or of the machine verifier names, or else the one that was last announced. */
  dumpedPass: string | undefined;
  function: string | undefined;
  /** Whether it was a verifier that stopped the compile. It only finds what some pass before it did. */
  isRejection = false;

  /** Takes a line that is no part of a dump. Entries go from the outside in, so later ones win. */
  read(line: string, number: number, announced?: Banner): void {
    if (line.startsWith('Stack dump:') && announced && this.dumpedPass === undefined) this.readAnnounced(announced);
    if (line.startsWith('Stack dump:') || line.startsWith('LLVM ERROR: ')) this.line ??= number;
    const broken =
      /Broken (?:machine )?(?:function|module) found(?: after pass "?(.*?)"?,)?|Found \d+ machine code errors/.exec(
        line,
      );
    if (broken) {
      this.line ??= number;
      this.isRejection = true;
      this.pass = broken[1] && decode(broken[1]);
    }
    const running = RUNNING.exec(line);
    if (!running) return;
    this.line ??= number;
    const pass = decode(running[1]);
    this.isRejection ||= VERIFIER.test(pass);
    if (!this.isRejection) this.pass = CONTAINER.test(pass) ? undefined : pass;
    if (running[2] === 'function') this.function = decode(running[3]).replace(/^@"?|"$/g, '');
  }

  private readAnnounced({ pass, unit }: Banner): void {
    this.dumpedPass = pass;
    if (unit.is === 'loop') this.function ??= unit.name;
    if (unit.is === 'functions' && unit.names.length === 1) this.function ??= unit.names[0];
  }

  /** Adds the crash, if there was one, to the problems and to its function. `latest` had the log's last pass. */
  report(catalog: Catalog, module: Module, latest: Tracked | undefined): void {
    const { line } = this;
    if (line === undefined) return;
    const named = this.function === undefined ? undefined : module.functions.get(this.function);
    const tracked = named ?? (latest?.pending ? latest : undefined);
    const pass = this.isRejection
      ? (this.pass ?? (module.hasMachineCode ? this.dumpedPass : undefined))
      : (this.dumpedPass ?? tracked?.pending?.pass ?? this.pass);
    catalog.problems.add('compiler-crash', this.describe(pass, tracked?.name ?? this.function), { line });
    catalog.crashedIn = (tracked ?? latest)?.source;
    if (!tracked || pass === undefined || this.isRejection) return;
    if (tracked.pending?.pass === pass) tracked.pending = undefined;
    flushPending(tracked);
    tracked.source.add(DumpKind.Crashed, pass, line);
  }

  private describe(pass: string | undefined, name: string | undefined): string {
    const what = name === undefined ? undefined : excerpt(name, 200);
    if (this.isRejection) {
      const when = pass === undefined ? '; the log does not say which pass broke it' : ` after ${pass}`;
      return `LLVM's verifier rejected ${what ?? 'the module'}${when}`;
    }
    if (pass === undefined) return 'the compiler crashed; the log does not say in which pass';
    return `the compiler crashed in ${pass}${what === undefined ? '' : ` on ${what}`}`;
  }
}
