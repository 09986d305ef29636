// `TZ` as a POSIX rule, such as `JST-9` or `CET-1CEST,M3.5.0,M10.5.0/3`, which JavaScript's clock takes for UTC.

const NAME = '(?:[A-Za-z]{3,7}|<[A-Za-z0-9+-]{3,7}>)';
const clock = (hours: string): string => `0*(?:${hours})(?::0*[0-5]?\\d){0,2}`;
const OFFSET = `[+-]?${clock('1?\\d|2[0-3]')}`;
const DAY = 'M0*(?:[1-9]|1[0-2])\\.0*[1-5]\\.0*[0-6]|J(?!0+\\b)\\d+|\\d+';
const CHANGE = `,(${DAY})(?:/(${clock('1?\\d|2[0-4]')}))?`;
const RULE = `^${NAME}(${OFFSET})(?:${NAME}(${OFFSET})?${CHANGE}${CHANGE})?$`;

const LAST_DAY = 365;
const FIRST_OF_MARCH = 60;

function seconds(text: string): number {
  const [hours = 0, minutes = 0, rest = 0] = text.split(':').map((part) => Math.abs(Number(part)));
  return (text.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + rest);
}

/** When the day begins on a clock that shows UTC. */
function midnight(day: string, year: number): number {
  const [number = 0, week = 0, weekday = 0] = day.replace(/^[MJ]/, '').split('.').map(Number);
  // `Jn` counts from 1 and never counts 29 February; a bare number counts from 0 and does.
  if (day.startsWith('J'))
    return number < FIRST_OF_MARCH ? Date.UTC(year, 0, number) : Date.UTC(year, 2, number - FIRST_OF_MARCH + 1);
  if (!day.startsWith('M')) return Date.UTC(year, 0, number + 1);
  const month = number - 1;
  const date = 1 + ((weekday - new Date(Date.UTC(year, month)).getUTCDay() + 7) % 7) + 7 * (week - 1);
  // Week 5 is the last, which may be the fourth.
  return Date.UTC(year, month, Date.UTC(year, month, date) < Date.UTC(year, month + 1) ? date : date - 7);
}

/** Seconds east of UTC at `date`, if `tz` is a valid rule. */
export function ruleOffset(tz: string, date: Date): number | undefined {
  const [, standardText, summerText, startDay, startTime, endDay, endTime] = new RegExp(RULE).exec(tz.trim()) ?? [];
  if (standardText === undefined) return undefined;
  // A rule counts westwards.
  const standard = -seconds(standardText);
  if (startDay === undefined || endDay === undefined) return standard;
  if ([startDay, endDay].some((day) => Number(day.replace('J', '')) > LAST_DAY)) return undefined;
  const summer = summerText === undefined ? standard + 3600 : -seconds(summerText);
  const latest = (day: string, time = '2', offsetBefore: number): number =>
    Math.max(
      ...[-1, 0, 1]
        .map((years) => midnight(day, date.getUTCFullYear() + years) + (seconds(time) - offsetBefore) * 1000)
        .filter((instant) => instant <= date.getTime()),
    );
  return latest(startDay, startTime, standard) > latest(endDay, endTime, summer) ? summer : standard;
}
