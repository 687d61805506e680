import { expect, test } from 'vitest';
import { json } from '../support/cli.js';
import { logFile, mllvm, versionsOf } from '../support/compilers.js';
import { has } from '../support/tools.js';
import { available } from '../support/traces.js';

const CLANGS = versionsOf('clang');

test.runIf(available('TOOLS', 'clang', CLANGS.length > 0) && has('c++filt')).each(CLANGS)(
  '%s: a function is picked by its demangled name',
  async (clang) => {
    const path = await logFile(clang, [
      '-O1',
      '-S',
      '-emit-llvm',
      'test/programs/guarded.cpp',
      '-o',
      '/dev/null',
      ...mllvm('-print-after-all'),
    ]);
    expect((await json('show', path, '-f', 'shapes::area(long)')).function).toBe('_ZN6shapes4areaEl');
  },
);
