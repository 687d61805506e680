import { Timeline } from '../../replay/timeline.js';

/** What the stepper is on while the user has yet to choose a function. */
export const NO_FUNCTION = new Timeline({
  name: '',
  present: true,
  inferred: true,
  closed: true,
  bytes: 0,
  countPasses: () => 0,
  open: () => ({ advance: () => false, progress: 1 }),
});
