import { COMPARE_KEY_GROUPS } from './compare/keys.js';
import { ACTIONS, KEY_GROUPS } from './keys.js';
import type { KeyGroup } from './state/binding.js';
import type { Action, UiState } from './state/ui-state.js';

const COMPARE_ACTIONS: ReadonlyMap<string, Action> = new Map(
  COMPARE_KEY_GROUPS.flatMap(({ bindings }) => bindings.flatMap(({ actions }) => Object.entries(actions))),
);

/** The table of keys that is in force. */
export const keyGroupsOf = ({ compared }: UiState): readonly KeyGroup[] => (compared ? COMPARE_KEY_GROUPS : KEY_GROUPS);

export const actionOf = ({ compared }: UiState, key: string): Action | undefined =>
  (compared ? COMPARE_ACTIONS : ACTIONS).get(key);
