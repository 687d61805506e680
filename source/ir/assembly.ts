import type { Location } from './location.js';
import type { Id } from './names.js';

/** A line of the assembly that the compiler emitted for a function. */
export interface AssemblyLine {
  /** As the compiler printed it, less what irstep's own flags added. */
  readonly text: string;
  readonly kind: 'instruction' | 'label' | 'other';
  readonly location?: Location;
  /** The instruction of the last state that emitted it, or the block of a label. Left out if that is not known. */
  readonly id?: Id;
  /** The compiler's output does not prove that `id` is the right one. */
  readonly isGuess?: boolean;
}
