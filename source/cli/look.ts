import type { Look } from '../text/span.js';

type Environment = Readonly<Record<string, string | undefined>>;

/**
 * Whether to use colour and characters beyond ASCII. It reads the unparsed arguments, since an error in
 * parsing them has to be printed with these settings too.
 */
export function lookOf(argv: readonly string[], env: Environment, isTerminal: boolean): Look {
  const own = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const choice = own.findLast((arg) => /^--(?:no-)?color(?:=|$)/.test(arg)) ?? '--color=auto';
  const forced = env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== '0';
  const automatic = !env.NO_COLOR && (forced || (isTerminal && env.TERM !== 'dumb'));
  // With no locale set at all, as in most containers, the terminal is far more likely to be UTF-8 than not.
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG;
  return {
    color: choice === '--color=auto' ? automatic : choice === '--color' || choice === '--color=always',
    ascii: own.includes('--ascii') || (Boolean(locale) && !/utf-?8/i.test(locale as string)),
  };
}
