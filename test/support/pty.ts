import { resolve } from 'node:path';
import { type IPty, spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';

export const IRSTEP = resolve('dist/irstep.cjs');

export const KEY = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  home: '\x1b[H',
  end: '\x1b[F',
  pageDown: '\x1b[6~',
  escape: '\x1b',
  backspace: '\x7f',
};

export interface PtyOptions {
  columns?: number;
  rows?: number;
  env?: Record<string, string>;
}

export const pause = (milliseconds: number) => new Promise((done) => setTimeout(done, milliseconds));

/** A program in a real pseudo-terminal, with a terminal emulator to read its screen from. */
export class Pty {
  readonly child: IPty;
  readonly terminal: xterm.Terminal;
  readonly exited: Promise<{ exitCode: number; signal?: number }>;
  /** All that the program has written, and when it last did. */
  output = '';
  writtenAt = 0;
  private parsed: Promise<void> = Promise.resolve();
  private notify = () => {};

  constructor(program: string, args: string[], { columns = 80, rows = 24, env = {} }: PtyOptions = {}) {
    const base = {
      PATH: process.env.PATH as string,
      HOME: process.env.HOME as string,
      TERM: 'xterm-256color',
      LANG: 'C.UTF-8',
    };
    this.terminal = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
    this.child = spawn(program, args, { cols: columns, rows, name: env.TERM ?? base.TERM, env: { ...base, ...env } });
    this.child.onData((data) => {
      this.output += data;
      this.writtenAt = performance.now();
      this.parsed = new Promise((done) => this.terminal.write(data, done));
      this.parsed.then(() => this.notify());
    });
    this.exited = new Promise((done) => this.child.onExit(done));
  }

  static irstep(args: string[], options?: PtyOptions) {
    return new Pty(process.execPath, [IRSTEP, ...args], options);
  }

  /** Runs a line of shell, in which `irstep` is the command. */
  static shell(line: string, options?: PtyOptions) {
    return new Pty('bash', ['--norc', '-c', `irstep() { '${process.execPath}' '${IRSTEP}' "$@"; }; ${line}`], options);
  }

  get screen() {
    const { active } = this.terminal.buffer;
    const rows = Array.from({ length: this.terminal.rows }, (_, row) =>
      active
        .getLine(active.baseY + row)
        ?.translateToString(true)
        .trimEnd(),
    );
    return rows.join('\n');
  }

  /** Waits until the screen shows something. */
  async until(wanted: string | RegExp | ((screen: string) => boolean), milliseconds = 30_000) {
    const holds =
      typeof wanted === 'function'
        ? wanted
        : (screen: string) => (typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen));
    for (const deadline = Date.now() + milliseconds; !holds(this.screen); ) {
      if (Date.now() > deadline) throw new Error(`never saw ${wanted} on:\n${this.screen}`);
      await Promise.race([
        new Promise<void>((done) => {
          this.notify = done;
        }),
        pause(50),
      ]);
    }
    return this.screen;
  }

  /** Waits for the stepper's first screen with nothing left to load, however slow the machine is. */
  async opened() {
    await this.until((screen) => screen.includes('quit') && !/\d\+ |\breading/.test(screen));
    return this.settled();
  }

  /** Waits until nothing has been written for a while. */
  async settled(milliseconds = 60) {
    do await pause(milliseconds);
    while (performance.now() - this.writtenAt < milliseconds);
    await this.parsed;
    return this.screen;
  }

  /** Sends keys in one write, and returns the whole screen once it shows `wanted`. */
  async type(keys: string, wanted: Parameters<Pty['until']>[0]) {
    this.child.write(keys);
    await this.until(wanted);
    return this.settled();
  }

  resize(columns: number, rows: number) {
    this.terminal.resize(columns, rows);
    this.child.resize(columns, rows);
  }

  async close() {
    this.child.kill('SIGKILL');
    await this.exited;
    this.terminal.dispose();
  }
}
