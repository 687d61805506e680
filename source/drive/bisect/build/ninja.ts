/** Ninja, whose own tools list the commands and the graph. */

import { relative, resolve } from 'node:path';
import { InputError } from '../../../ir/problems.js';
import { type Command, nameOf } from '../../command.js';
import type { Runner } from '../../runner.js';
import type { BuildTool, Listing } from './build-tool.js';

export const isNinja = (program: string): boolean => /^ninja(?:-build)?$/.test(nameOf(program));

/** Far below the system's limit on the length of a command. */
const PATHS_PER_QUERY = 500;

export class Ninja implements BuildTool {
  private readonly directory: string;
  private readonly manifest: string = 'build.ninja';
  private readonly targets: string[] = [];
  /** How the manifest spells each output, by its absolute path. */
  private names = new Map<string, string>();

  constructor(
    private readonly command: Command,
    private readonly runner: Runner,
  ) {
    let directory = '.';
    for (const words = [...command.args]; words.length > 0; ) {
      const word = words.shift() as string;
      if (/^-v*[nt]/.test(word))
        throw new InputError(`with ${word}, ${command.program} builds nothing; take it out of the command`);
      const [, option, joined] = /^-v*([Cfjkldw])(.+)?$/s.exec(word) ?? [];
      const value = option ? (joined ?? words.shift() ?? '') : word;
      if (option === 'C') directory = value;
      else if (option === 'f') this.manifest = value;
      else if (!word.startsWith('-')) this.targets.push(word);
    }
    this.directory = resolve(command.cwd ?? '.', directory);
  }

  async list(): Promise<Listing> {
    const texts = await this.ask('commands', this.targets);
    return { lines: texts.map((text) => ({ text, cwd: this.directory, env: this.command.env })), gaps: [] };
  }

  async usersOf(files: readonly string[]): Promise<ReadonlyMap<string, readonly string[]>> {
    const outputs = (await this.ask('targets', ['all'])).map((line) => line.replace(/: \S+$/, ''));
    this.names = new Map(outputs.map((name) => [resolve(this.directory, name), name]));
    const known = files.flatMap((file) => this.names.get(file) ?? []);
    const users = new Map<string, string[]>();
    for (let at = 0; at < known.length; at += PATHS_PER_QUERY) {
      // x.o:
      //   input: cc
      //     x.c
      //   outputs:
      //     libx.a
      let [own, section]: [string[], string] = [[], ''];
      for (const line of await this.ask('query', known.slice(at, at + PATHS_PER_QUERY))) {
        if (!line.startsWith(' ')) {
          own = [];
          users.set(resolve(this.directory, line.slice(0, -1)), own);
        } else if (!line.startsWith('    ')) section = line.trim();
        else if (section === 'outputs:') own.push(resolve(this.directory, line.slice(4)));
      }
    }
    return users;
  }

  readonly acceptTimes = (files: readonly string[]): Command =>
    this.tool(
      'restat',
      files.map((file) => this.names.get(file) ?? relative(this.directory, file)),
    );

  private tool(name: string, args: readonly string[]): Command {
    return { ...this.command, args: ['-C', this.directory, '-f', this.manifest, '-t', name, ...args] };
  }

  private async ask(name: string, args: readonly string[]): Promise<string[]> {
    const { succeeded, stdout, stderr } = await this.runner.capture(this.tool(name, args));
    if (!succeeded) throw new InputError(`${this.command.program} -t ${name} failed: ${stderr.trim().split('\n')[0]}`);
    return stdout.split('\n').filter((line) => line !== '');
  }
}
