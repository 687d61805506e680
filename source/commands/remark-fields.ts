// Kept until its importers use the new path.
export { type RemarkFields, remarkFields, remarksField } from './pass-fields.js';
