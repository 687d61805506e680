// Kept until its importers use the new path.
export { sourcesOfCompile, sourcesOfLog } from './open.js';
