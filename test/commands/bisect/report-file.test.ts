import { expect, test } from 'vitest';
import { fenced, prose } from '../../../source/commands/bisect/report-file.js';

test('text cannot close its fence, or act on a terminal', () => {
  expect(fenced('a\n```\n\t````` b\x1b[2J\n')).toBe('``````text\na\n```\n\t````` b\\x1b[2J\n``````');
});

test('a sentence keeps its code, and gains no markup, mention or line', () => {
  expect(prose('vector<int> in _f_g made `%a = *@b`\n# @main')).toBe(
    'vector\\<int\\> in \\_f_g made `%a = *@b`\\\\n\\# @<!---->main',
  );
});
