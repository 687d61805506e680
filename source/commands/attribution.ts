// Kept until its importers use the new path.
export { attributionFields, noteAssumption } from './pass-fields.js';
