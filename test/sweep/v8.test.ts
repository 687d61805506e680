import { expect, test } from 'vitest';
import { libraryLog, shapesLog } from '../support/v8.js';
import { expectV8sOwnReading } from '../support/v8-judge.js';
import { releasesOf } from './releases.js';

const NODES = [process.execPath, ...releasesOf('node')];

test.each(NODES)("%s: the project's program is read as V8 printed it", async (node) => {
  expect(await expectV8sOwnReading(shapesLog(node))).toContain('twice#2');
});

test.each(NODES)('%s: a library is read as V8 printed it', async (node) => {
  expect(await expectV8sOwnReading(libraryLog(node))).not.toEqual([]);
});
