import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { open } from '../../support/traces.js';
import { expectV8sOwnReading } from '../../support/v8-judge.js';

const SAMPLE = gunzipSync(readFileSync('samples/total.v8.log.gz')).toString();

test("the sample has V8's own lines, edges, inputs and histories, and no fault", async () => {
  expect(await expectV8sOwnReading(SAMPLE)).toEqual(['total']);
});
