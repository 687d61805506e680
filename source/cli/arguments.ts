import meow from 'meow';
import type { Options } from '../commands/context.js';
import { COMMANDS } from '../commands/table.js';
import { InputError } from '../ir/problems.js';

const VALUED = ['function', 'at', 'from', 'to', 'save'] as const;
const SWITCHES = ['all', 'diff', 'dot', 'text', 'json', 'strict', 'debugInfo', 'ascii', 'help', 'version'] as const;
const EVERYWHERE: readonly string[] = ['function', 'json', 'strict', 'debugInfo', 'ascii', 'help', 'version'];
const SHORT: Readonly<Record<string, string>> = { '-f': '--function', '-h': '--help' };

export interface Arguments {
  /** A printing command, `run`, or undefined for the stepper. */
  readonly command: string | undefined;
  /** The words after it that are no options. */
  readonly words: readonly string[];
  readonly options: Options & { readonly help?: boolean; readonly version?: boolean };
}

const spelled = (option: string): string => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Sets the options apart, each with its value attached, so that a name such as `-1`, `007` or `true` stays as typed. */
function separate(argv: readonly string[]): { flags: string[]; words: string[] } {
  const flags: string[] = [];
  const words: string[] = [];
  for (let at = 0; at < argv.length; at++) {
    const arg = argv[at];
    const isOption = /^-(?!\d)./.test(arg);
    if (arg === '--' || (words[0] === 'run' && !isOption))
      return { flags, words: [...words, ...argv.slice(arg === '--' ? at + 1 : at)] };
    if (!isOption) {
      words.push(arg);
      continue;
    }
    const [, name, attached] = /^(-f|[^=]*)(?:=?(.+)|=)?$/s.exec(arg) as RegExpExecArray;
    const flag = SHORT[name] ?? name;
    if (VALUED.some((option) => spelled(option) === flag)) {
      const value = attached ?? argv[++at];
      if (value === undefined || value === '') throw new InputError(`${name} needs a value`);
      flags.push(`${flag}=:${value}`);
    } else if (SWITCHES.some((option) => spelled(option) === flag) && attached === undefined) {
      flags.push(flag);
    } else if (!/^--(?:no-color|color(?:=always|=never|=auto)?)$/.test(arg)) {
      throw new InputError(`unknown option ${arg}; "irstep --help" lists them`);
    }
  }
  return { flags, words };
}

export function parseArguments(argv: readonly string[]): Arguments {
  const { flags, words } = separate(argv);
  const parsed = meow({
    importMeta: { url: 'file:///' } as ImportMeta,
    pkg: { name: 'irstep' },
    argv: flags,
    autoHelp: false,
    autoVersion: false,
    booleanDefault: undefined,
    flags: Object.fromEntries([
      ...VALUED.map((name) => [name, { type: 'string', isMultiple: true }]),
      ...SWITCHES.map((name) => [name, { type: 'boolean' }]),
    ]),
  }).flags as Record<string, string[] | boolean | undefined>;
  const given = Object.entries(parsed)
    .map(([name, value]) => [name, Array.isArray(value) ? value.at(-1)?.slice(1) : value] as const)
    .filter(([, value]) => value !== undefined);
  const command = words[0] === 'run' || COMMANDS.has(words[0]) ? words.shift() : undefined;
  const own: readonly string[] = COMMANDS.get(command ?? 'show')?.options ?? ['save', 'at'];
  const stray = given.find(([name]) => !EVERYWHERE.includes(name) && !own.includes(name));
  if (stray)
    throw new InputError(
      `${command ?? 'the stepper'} takes no ${spelled(stray[0])}; "irstep --help" shows what goes with what`,
    );
  return { command, words, options: Object.fromEntries(given) };
}
