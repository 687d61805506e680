import { count } from '../describe.js';
import { dim, type Span, span } from '../span.js';
import type { Excerpt } from './excerpt.js';
import type { Flow } from './flow.js';

function changeCounts({ boxes, edges }: Excerpt): Span[] {
  return Object.entries({ block: boxes, edge: edges }).flatMap(([noun, items]) => {
    const [added, removed] = ['added', 'removed'].map(
      (kind) => items.filter(({ presence }) => presence === kind).length,
    );
    if (added + removed === 0) return [];
    return [
      span(' '),
      span(added > 0 ? ` +${added}` : '', 'added'),
      span(removed > 0 ? ` -${removed}` : '', 'removed'),
      dim(added + removed > 1 ? ` ${noun}s` : ` ${noun}`),
    ];
  });
}

/** How much of the function a drawing shows, and what has changed in it and outside it. */
export function summaryOf(flow: Flow, excerpt: Excerpt, ascii: boolean): Span[] {
  const { blocks, order } = flow.state;
  const shown = new Set(excerpt.blocks);
  const drawn = excerpt.blocks.filter((block) => blocks.has(block)).length;
  const elsewhere = flow.changedBlocks.filter((block) => !shown.has(block)).length;
  const isPart = drawn < order.length || elsewhere > 0;
  return [
    dim((drawn < order.length ? `${drawn} of ` : '') + count(order.length, 'block')),
    span(flow.isAllNew ? ', all new' : '', 'added'),
    ...changeCounts(excerpt),
    span(elsewhere > 0 ? `  ${count(elsewhere, 'changed block')} not drawn` : '', 'changed'),
    dim(isPart ? `  ${ascii ? '^ v' : '↑↓'} edges not drawn` : ''),
  ];
}
