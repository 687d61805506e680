import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { InputError } from '../../../ir/problems.js';

/** 12 for Go 1.12, the first in which `GOSSAFUNC` takes the `+` that asks for a log. */
export const OLDEST_GO = 12;

/** A release that does not give its number, as one built from a commit, is taken to be new enough. */
export async function refuseOldGo(go: Command, runner: Runner): Promise<void> {
  const [, release, minor] = / go(1\.(\d+)\S*)/.exec(await runner.outputOf({ ...go, args: ['version'] })) ?? [];
  if (Number(minor) < OLDEST_GO) throw new InputError(`Go ${release} is too old: run needs Go 1.${OLDEST_GO} or later`);
}
