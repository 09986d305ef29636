import { expect, test } from 'vitest';
import { parseRecord } from '../../src/cache/record.js';
import { RecordFile } from '../../src/cache/record-file.js';

test("a format 2 record of a restorable recipe opens whole, with the files that are not the recipe's own", () => {
  const { inputs, runs } = parseRecord(RecordFile.read(`${__dirname}/records/format-2-sharing.txt`));
  expect([inputs.names, runs.map(({ outputs, sharing }) => [outputs.names, sharing])]).toEqual([
    ['src/a.ts'],
    [[['src/a.js', 'src/b.js'], { foreign: ['src/b.js'], clears: false }]],
  ]);
});
