import { afterAll } from 'vitest';
import { Files } from '../support/cli.js';
import { describeShell, fillForCompletion } from '../support/completion.js';

const files = new Files();
afterAll(() => files.remove());
fillForCompletion(files);

const SET_UPS = [
  'bindkey -e; autoload compinit; compinit -u -D; source <(irstep completion zsh)',
  'bindkey -e; irstep completion zsh > _irstep; fpath+=$PWD; autoload compinit; compinit -u -D',
];

for (const setUp of SET_UPS) describeShell(files, 'zsh', ['-f'], setUp, SET_UPS);
