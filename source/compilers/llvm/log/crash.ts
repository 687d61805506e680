import { DumpKind } from '../../../dumps/dump-list.js';
import { type LogBuilder, shortName } from '../../../dumps/log-builder.js';
import { decode } from '../../../dumps/text.js';
import { type Banner, PASS_MANAGER } from './banner.js';
import type { LlvmFunction } from './function.js';
import type { Module } from './module.js';
import type { Section } from './section.js';

const VERIFIER = /^(?:Verify generated machine code|Module Verifier|(?:Machine)?VerifierPass|verify|machineverifier)$/;
const VERIFIER_ERROR =
  /Broken (?:machine )?(?:function|module) found(?: after pass "?(.*?)"?,)?|Found \d+ machine code errors/;
// 2.	Running pass "instcombine" on function "f"     or     4.	Running pass 'X86 Assembly Printer' on function '@f'
const STACK_ENTRY = /^\d+\.\s+Running pass ["'](.*?)["'] on (function|module|loop|cgscc|basic block) ["'](.*)["']/;

/** Gathers what a log says about a crash: LLVM's stack dump, `-print-on-crash`, and the reports of the verifiers. */
export class CrashReport {
  /** Where the report begins. Undefined if the compiler has not crashed. */
  line: number | undefined;
  function: string | undefined;
  /** A verifier is never the culprit: it only finds what an earlier pass did. */
  private cause: 'crash' | 'verifier' = 'crash';
  /** The innermost pass of the stack dump, or the pass that the verifier's message blames. */
  private reportedPass: string | undefined;
  /** The pass as banners spell it: from `-print-on-crash`, the machine verifier's dump, or a `Running pass` line. */
  private bannerPass: string | undefined;

  /** Takes a line that is no part of a dump. `running` is the pass that has been announced and has not ended. */
  read(line: string, number: number, running?: Banner): void {
    if (line.startsWith('Stack dump:') && running && this.bannerPass === undefined) {
      this.bannerPass = running.pass;
      if (running.unit.names.length === 1) this.function ??= running.unit.names[0];
    }
    if (line.startsWith('Stack dump:') || line.startsWith('LLVM ERROR: ')) this.line ??= number;
    const error = VERIFIER_ERROR.exec(line);
    if (error) {
      this.line ??= number;
      this.cause = 'verifier';
      this.reportedPass = error[1] && decode(error[1]);
    }
    // The stack's entries go from the outside in, so later ones win.
    const entry = STACK_ENTRY.exec(line);
    if (!entry) return;
    this.line ??= number;
    const pass = decode(entry[1]);
    if (VERIFIER.test(pass)) this.cause = 'verifier';
    if (this.cause === 'crash') this.reportedPass = PASS_MANAGER.test(pass) ? undefined : pass;
    if (entry[2] === 'function') this.function = decode(entry[3]).replace(/^@"?|"$/g, '');
  }

  /** Takes the section that `-print-on-crash` prints. */
  readCrashDump({ line, functions }: Section, pass: string): void {
    this.line ??= line;
    this.bannerPass = pass;
    if (functions.length === 1) this.function ??= functions[0].name;
  }

  /** Takes a function whose latest dump the machine verifier has rejected. */
  readRejectedDump({ lastPass, symbol }: LlvmFunction): void {
    this.bannerPass = lastPass;
    this.function = symbol;
  }

  /** Adds the crash, if there was one, to the log and to its function. `latest` had the log's last pass. */
  report(log: LogBuilder, module: Module, latest: LlvmFunction | undefined): void {
    const { line } = this;
    if (line === undefined) return;
    const named = this.function === undefined ? undefined : module.functions.get(this.function);
    const source = named ?? (latest?.running ? latest : undefined);
    const name = source?.symbol ?? this.function;
    if (this.cause === 'verifier') {
      const pass = this.reportedPass ?? (module.reached.has('machine code') ? this.bannerPass : undefined);
      const what = name === undefined ? 'the module' : shortName(name);
      const when = pass === undefined ? '; the log does not say which pass broke it' : ` after ${pass}`;
      log.fail('compiler-crash', `LLVM's verifier rejected ${what}${when}`, line, source ?? latest);
      return;
    }
    const pass = this.bannerPass ?? source?.running?.pass ?? this.reportedPass;
    log.crash(line, { pass, name, source, nearest: latest });
    if (pass !== undefined) source?.dump(DumpKind.Crashed, pass, line);
  }
}
