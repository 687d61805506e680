import type { Command } from '../../../drive/build.js';
import { printedBy } from '../../../drive/tools/ask.js';
import type { Context } from '../../../drive/tools/files.js';
import { InputError } from '../../../ir/problems.js';

/** 12 for Go 1.12, the first in which `GOSSAFUNC` takes the `+` that asks for a log. */
export const OLDEST_GO = 12;

/** A release that does not give its number, as one built from a commit, is taken to be new enough. */
export async function refuseOldGo(go: Command, context: Context): Promise<void> {
  const [, release, minor] = / go(1\.(\d+)\S*)/.exec(await printedBy({ ...go, args: ['version'] }, context)) ?? [];
  if (Number(minor) < OLDEST_GO) throw new InputError(`Go ${release} is too old: run needs Go 1.${OLDEST_GO} or later`);
}
