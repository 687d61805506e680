export * from './source-line.js';
