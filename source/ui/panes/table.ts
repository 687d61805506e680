import type { Pane } from '../state/ui-state.js';
import { aliasesPane } from './aliases.js';
import { changesPane } from './changes.js';
import { edgesPane } from './edges.js';
import { functionPane } from './function.js';
import { sourcePane } from './source.js';

/** The panes, in the order of Tab and from top to bottom. The first is the main pane. */
export const PANES: readonly Pane[] = [functionPane, sourcePane, changesPane, aliasesPane, edgesPane];
