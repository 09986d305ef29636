import { expect, test } from 'vitest';
import { ruleOffset } from '../../src/builtins/time-zone.js';

const HOUR = 3600;
const hoursAt = (rule, instant) => ruleOffset(rule, new Date(instant)) / HOUR;

test.each([
  ['Europe/Berlin', 'CET-1CEST,M3.5.0,M10.5.0/3'],
  ['America/New_York', 'EST5EDT,M3.2.0,M11.1.0'],
  ['America/St_Johns', 'NST3:30NDT,M3.2.0,M11.1.0'],
  ['Australia/Lord_Howe', '<+1030>-10:30<+11>-11,M10.1.0,M4.1.0'],
  ['Pacific/Chatham', '<+1245>-12:45<+1345>,M9.5.0/2:45,M4.1.0/3:45'],
])('the rule of %s agrees with the zone database, hour by hour', (timeZone, rule) => {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  const wrong = [];
  for (let instant = Date.UTC(2019, 0); instant < Date.UTC(2021, 0); instant += HOUR * 1000) {
    const [, sign, hours, minutes] = /GMT(.)(\d\d):(\d\d)/.exec(format.format(instant));
    if (hoursAt(rule, instant) !== Number(`${sign}1`) * (Number(hours) + minutes / 60)) wrong.push(new Date(instant));
  }
  expect(wrong).toEqual([]);
});

test.each([
  ['J60', '2024-03-01T01:00Z'],
  ['J59', '2024-02-28T01:00Z'],
  ['59', '2024-02-29T01:00Z'],
  ['59', '2023-03-01T01:00Z'],
  ['J1/0', '2023-12-31T23:00Z'],
  ['M2.5.4/24', '2024-02-29T23:00Z'],
  ['M2.5.5/0:00:01', '2024-02-22T23:00:01Z'],
])('summer time from %s begins at %s', (start, instant) => {
  const rule = `XST-1XDT,${start},J200`;
  expect([hoursAt(rule, Date.parse(instant) - 1), hoursAt(rule, instant)]).toEqual([1, 2]);
});

test.each([
  '',
  'Asia/Tokyo',
  'EST5EDT',
  'XS-1',
  'ABCDEFGH-1',
  '<A_B>-1',
  'XST-24',
  'XST-1:60',
  'XST-1XDT,M12.1.0',
  'XST-1XDT,M13.1.0,M1.1.0',
  'XST-1XDT,M3.1.0/25,M9.1.0',
  'XST-1XDT,J0,J365',
  'XST-1XDT,J1,J366',
  'XST-1XDT,0,366',
])('`%s` is no rule', (tz) => {
  expect(ruleOffset(tz, new Date(0))).toBeUndefined();
});
