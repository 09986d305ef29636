import { expect, test } from 'vitest';
import { parseRecordOfAnyAge } from '../../src/cache/legacy/adapter.js';
import { ownIndexes, parseRecord, pastOutputsOf } from '../../src/cache/record/record.js';
import { RecordFile } from '../../src/cache/record/file.js';

test('a format 2 record of a restorable recipe opens, and claims none of its outputs', () => {
  const { inputs, runs } = parseRecordOfAnyAge(RecordFile.read(`${__dirname}/records/format-2-sharing.txt`));
  expect([inputs.names, runs.map(({ outputs, own }) => [outputs.names, own])]).toEqual([
    ['src/a.ts'],
    [[['src/a.js', 'src/b.js'], '']],
  ]);
});

test('a format 3 record opens whole, with the files that each run wrote', () => {
  const record = parseRecord(RecordFile.read(`${__dirname}/records/format-3-own.txt`));
  const ownNames = (left) => ownIndexes(left).map((index) => left.outputs.names[index]);
  expect([record.runs[0].outputs.names, pastOutputsOf(record).map(ownNames)]).toEqual([
    ['out', 'out/a', 'out/b', 'out/mine'],
    [['out/b'], ['out/a']],
  ]);
});
