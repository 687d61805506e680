export * from './collections.js';
