import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Files } from './cli.js';
import { furnace } from './traces.js';

/** The build under test. `IRSTEP_DIST` names another, to show that what the tests expect is true of a release. */
export const DIST = resolve(process.env.IRSTEP_DIST ?? 'dist');

const NAMES = ['main', '-1', '007', 'true', 'false', '1e3', '0x10', '-x', '--json', '--', '-', '"a b"', 'a=b', 'run'];

/** Answers `--version`, and otherwise fails, printing the arguments that it finds between `[` and `]`. */
const CLANG = `#!/bin/sh
for word; do
  case $word in
    --version) echo 'clang version 19.1.0'; exit ;;
    '[') inside=1 ;;
    ']') inside= ;;
    *) [ -z "$inside" ] || printf '<%s>' "$word" >&2 ;;
  esac
done
echo >&2
exit 1
`;

/**
 * Fills a directory with a stand-in for clang and a trace whose functions and values have awkward names, as the files
 * `t`, `true`, `-1` and `-x`. The result runs a command line there, with the same trace on standard input.
 */
export function commandRunner(files: Files) {
  const trace = JSON.stringify(
    NAMES.map((name) => ({ ...furnace.function(furnace.define(name, 'one'), furnace.place(name)), name })),
  );
  for (const name of ['t', 'true', '-1', '-x']) files.write(trace, name);
  chmodSync(files.write(CLANG, 'clang'), 0o755);
  return (args: readonly string[]) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [`${DIST}/irstep.cjs`, ...args], {
      cwd: files.directory,
      env: { PATH: `${files.directory}:${process.env.PATH}` },
      input: trace,
      encoding: 'utf8',
    });
    return { status, stdout, stderr };
  };
}
