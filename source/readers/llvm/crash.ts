import { decode } from '../snapshots/line-scanner.js';

/** What a log says about a crash: LLVM's stack dump, and the banner of `-print-on-crash`. */
export class CrashReport {
  line: number | undefined;
  pass: string | undefined;
  function: string | undefined;

  /** Takes a line that is no part of a dump. Entries go from the outside in, so later ones win. */
  read(line: string, number: number): void {
    if (line.startsWith('Stack dump:') || line.startsWith('LLVM ERROR: ')) this.line ??= number;
    // 2.	Running pass "instcombine" on function "f"     or     4.	Running pass 'X86 Assembly Printer' on function '@f'
    const running = /^\d+\.\s+Running pass ["'](.*?)["'] on (function|module|loop|cgscc|basic block) ["'](.*)["']/.exec(
      line,
    );
    if (!running) return;
    this.line ??= number;
    this.pass = decode(running[1]);
    if (running[2] === 'function') this.function = decode(running[3]).replace(/^@"?|"$/g, '');
  }
}
