// Kept until its importers use the new path.
export { cursorItem } from '../single/cursor.js';
