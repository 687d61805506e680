import { textsBeforeEdges } from '../../dumps/edge-texts.js';
import type { Body } from '../../ir/body.js';

/** The labels of `[0: bb4, otherwise: bb2]`. Those of a call or an assertion say only that it goes on. */
export const mirEdgeLabels = (body: Body): string[] =>
  textsBeforeEdges(body).map((text) => /[[ ](?!return|success|real)(-?\w+): $/.exec(text)?.[1] ?? '');
