import { expect, test } from 'vitest';
import { functionLabel } from '../../source/text/assembly.js';

test('a long name loses the modules of its types, and a short one nothing', () => {
  const label = (name: string) => functionLabel(name, (same) => same);
  expect(label('<core::slice::iter::Iter<T> as core::iter::Iterator>::find')).toMatch(/^<Iter<.*> as Iterator>::find$/);
  expect(label('ns::Shape::area')).toBe('ns::Shape::area');
});
