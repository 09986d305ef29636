// `strftime` with the specifiers of Rust's chrono, which differ from those of C and of npm's libraries.
import { JrError } from '../diagnostics/error.js';
import { ruleOffset } from './time-zone.js';

export interface Moment {
  /** Its UTC fields read as the wall clock. */
  readonly wall: Date;
  readonly nanoseconds: number;
  /** Seconds east of UTC. Undefined for UTC itself, which `%Z` shows by name. */
  readonly offset: number | undefined;
}

const DAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
const DAY_MS = 86_400_000;

const COMPOSITES = new Map([
  ['D', '%m/%d/%y'],
  ['x', '%m/%d/%y'],
  ['F', '%Y-%m-%d'],
  ['v', '%e-%b-%Y'],
  ['R', '%H:%M'],
  ['T', '%H:%M:%S'],
  ['X', '%H:%M:%S'],
  ['r', '%I:%M:%S %p'],
  ['c', '%a %b %e %H:%M:%S %Y'],
  ['+', '%Y-%m-%dT%H:%M:%S%.f%:z'],
]);

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 1)) / DAY_MS);
}

/** A number with the width and filler that it has unless the format says otherwise. */
function numberField(
  { wall, nanoseconds, offset = 0 }: Moment,
  specifier: string,
): readonly [number, number, string] | undefined {
  const year = wall.getUTCFullYear();
  const hour = wall.getUTCHours();
  const sinceMonday = (wall.getUTCDay() + 6) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(wall.getTime() + (3 - sinceMonday) * DAY_MS);
  const fields: Record<string, readonly [number, number, string]> = {
    Y: [year, 4, '0'],
    C: [Math.floor(year / 100), 2, '0'],
    y: [year % 100, 2, '0'],
    G: [thursday.getUTCFullYear(), 4, '0'],
    g: [thursday.getUTCFullYear() % 100, 2, '0'],
    q: [Math.floor(wall.getUTCMonth() / 3) + 1, 1, ''],
    m: [wall.getUTCMonth() + 1, 2, '0'],
    d: [wall.getUTCDate(), 2, '0'],
    e: [wall.getUTCDate(), 2, ' '],
    j: [dayOfYear(wall) + 1, 3, '0'],
    w: [wall.getUTCDay(), 1, ''],
    u: [sinceMonday + 1, 1, ''],
    U: [Math.floor((dayOfYear(wall) + 7 - wall.getUTCDay()) / 7), 2, '0'],
    W: [Math.floor((dayOfYear(wall) + 7 - sinceMonday) / 7), 2, '0'],
    V: [Math.floor(dayOfYear(thursday) / 7) + 1, 2, '0'],
    H: [hour, 2, '0'],
    k: [hour, 2, ' '],
    I: [hour % 12 || 12, 2, '0'],
    l: [hour % 12 || 12, 2, ' '],
    M: [wall.getUTCMinutes(), 2, '0'],
    S: [wall.getUTCSeconds(), 2, '0'],
    f: [nanoseconds, 9, '0'],
    s: [Math.floor(wall.getTime() / 1000) - offset, 9, ''],
  };
  return fields[specifier];
}

/** `+HH:MM:SS`, to the nearest multiple of `unit` seconds. */
function offsetText(offset: number, unit: number): string {
  const size = Math.round(Math.abs(offset) / unit) * unit;
  const parts = [size / 3600, (size / 60) % 60, size % 60].map((part) => String(Math.floor(part)).padStart(2, '0'));
  return (offset < 0 ? '-' : '+') + parts.join(':');
}

function textField({ wall, nanoseconds, offset }: Moment, specifier: string): string | undefined {
  const [day, month] = [DAYS[wall.getUTCDay()]!, MONTHS[wall.getUTCMonth()]!];
  const fraction = String(nanoseconds).padStart(9, '0');
  const exact = offsetText(offset ?? 0, 1);
  const rounded = offsetText(offset ?? 0, 60).slice(0, -3);
  const half = wall.getUTCHours() < 12 ? 'AM' : 'PM';
  if (/^\.?[369]f$/.test(specifier)) return specifier.slice(0, -2) + fraction.slice(0, Number(specifier.at(-2)));
  const fields: Record<string, string> = {
    A: day,
    a: day.slice(0, 3),
    B: month,
    b: month.slice(0, 3),
    h: month.slice(0, 3),
    p: half,
    P: half.toLowerCase(),
    '.f': nanoseconds === 0 ? '' : `.${fraction.replace(/(?:000)+$/, '')}`,
    Z: offset === undefined ? 'UTC' : exact.replace(/:00$/, ''),
    z: rounded.replace(':', ''),
    ':z': rounded,
    '::z': exact,
    ':::z': exact.slice(0, 3),
    n: '\n',
    t: '\t',
    '%': '%',
  };
  return fields[specifier];
}

export function strftime(format: string, moment: Moment): string {
  return format.replace(/%([-_0]?)(\.?[369]?f|:{1,3}z|.|$)/gsu, (_match, padding: string, specifier: string) => {
    const number = numberField(moment, specifier);
    if (number) return String(number[0]).padStart(number[1], { '-': '', _: ' ', 0: '0' }[padding] ?? number[2]);
    const composite = COMPOSITES.get(specifier);
    const text = padding !== '' ? undefined : composite ? strftime(composite, moment) : textField(moment, specifier);
    if (text === undefined)
      throw new JrError(`the time format \`${format}\` has an unknown specifier, \`%${padding}${specifier}\``);
    return text;
  });
}

function localOffset(date: Date): number {
  const tz = process.env['TZ'];
  return (tz ? ruleOffset(tz, date) : undefined) ?? -60 * date.getTimezoneOffset();
}

export function now(zone: 'local' | 'utc'): Moment {
  const date = new Date();
  const offset = zone === 'utc' ? undefined : localOffset(date);
  // The wall clock ends at milliseconds, so the monotonic clock supplies the finer digits.
  const nanoseconds = date.getMilliseconds() * 1e6 + (process.hrtime()[1] % 1e6);
  return { wall: new Date(date.getTime() + (offset ?? 0) * 1000), nanoseconds, offset };
}
