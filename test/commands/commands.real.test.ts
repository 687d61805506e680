import { spawnSync } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { Files, irstep } from '../support/cli.js';
import { isInstalled } from '../support/compilers.js';
import { available, furnace } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

test.runIf(available('TOOLS', 'Graphviz', isInstalled('dot')))(
  'Graphviz draws the names as they are shown',
  async () => {
    const nasty = 'a\x1b[2J\n\u202e\x9b"\\&lt;界';
    const { block, define, place, label } = furnace;
    const events = [block(nasty), block('end\\'), define(nasty, nasty, [label(nasty), label('end\\')]), place(nasty)];
    const path = files.write(JSON.stringify({ ...furnace.function(...events), name: nasty }));
    const input = (await irstep(['cfg', path, '--dot'])).stdout;
    const drawn = JSON.parse(spawnSync('dot', ['-Tjson'], { input, encoding: 'utf8' }).stdout);
    expect(drawn.objects.map((node) => node._ldraw_.at(-1).text)).toEqual([
      'entry',
      'a\\x1b[2J\\n\\u202e\\x9b"\\&lt;界',
      'end\\',
    ]);
    expect(drawn.edges).toHaveLength(2);
  },
);
