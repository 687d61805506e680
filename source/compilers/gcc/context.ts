import type { LocationPool } from '../../dumps/location-pool.js';
import type { Shapes } from '../../match/snapshot.js';
import type { UnitFacts } from './log/facts.js';

/** What the parsers of one function share. */
export interface Context {
  readonly facts: UnitFacts;
  readonly shapes: Shapes;
  readonly locations: LocationPool;
  /** Whether to keep debug statements, and the locations in the text. */
  readonly debugInfo: boolean;
}
