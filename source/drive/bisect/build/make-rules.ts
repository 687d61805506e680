/** Reads the database that GNU Make prints for `-p`. */

export interface Rule {
  readonly target: string;
  /** Without those that only give an order. */
  readonly prerequisites: readonly string[];
  readonly recipe: readonly string[];
  readonly isPhony: boolean;
}

export interface MakeRules {
  /** Where make works, after any `-C`. */
  readonly directory: string;
  readonly makefiles: readonly string[];
  /** Undefined if the command names goals. */
  readonly defaultGoal: string | undefined;
  /** Those that the goals depend on. */
  readonly rules: readonly Rule[];
}

const wordsOf = (text: string = ''): string[] => text.split(/\s+/).filter((word) => word !== '');

/** An entry has the target's own variables, then the rule, then comments that begin with two spaces, then the recipe. */
function ruleIn(entry: string): Rule | undefined {
  if (!entry.includes('\n#  File has been updated.')) return undefined;
  const lines = entry.replaceAll('\\\n', ' ').split('\n');
  const head = lines[lines.findIndex((line) => line.startsWith('#  ')) - 1] ?? '';
  const [, target, prerequisites] = /^(.+?)::?(?: ([^|]*).*)?$/.exec(head) ?? [];
  if (target === undefined) return undefined;
  const recipe = lines.filter((line) => line.startsWith('\t'));
  return { target, prerequisites: wordsOf(prerequisites), recipe, isPhony: entry.includes('\n#  Phony target') };
}

/** Undefined if the text has no database. */
export function makeRulesIn(text: string): MakeRules | undefined {
  const variable = (name: string): string | undefined => new RegExp(`^${name} :?= (.*)`, 'm').exec(text)?.[1];
  const [directory, files] = [variable('CURDIR'), text.lastIndexOf('\n# Files\n')];
  if (directory === undefined || files < 0) return undefined;
  const entries = text.slice(files).split('\n\n');
  return {
    directory,
    makefiles: wordsOf(variable('MAKEFILE_LIST')),
    defaultGoal: variable('MAKECMDGOALS') ? undefined : variable('\\.DEFAULT_GOAL'),
    rules: entries.flatMap((entry) => ruleIn(entry) ?? []),
  };
}
