// The promise of watching: after any file operations, the watcher reports just what a rescan finds changed.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { FileSet } from '../../src/fileset/file-set.js';
import { HOST } from '../../src/system/platform.js';
import { eventSourceFor } from '../../src/watch/events.js';
import { Watcher } from '../../src/watch/watcher.js';
import { has } from '../support/project.js';
import { chooser, isolated } from './support.js';

/** For a longer search, set ROUNDS and SEED. */
const STEPS = Number(process.env.ROUNDS ?? 40);
const TIMING = { gatherMs: 0, calmMs: 1, longestWaitMs: 1000, longestRunWaitMs: 1000, pollMs: 60_000 };
const DIRECTORIES = ['src', 'src/a', 'src/b', 'src/a/b', 'src/gen', 'src/gen/a', 'doc', '../far', '../far/a'];
const NAMES = ['x.c', 'x.c', 'y.c', 'y.c', 'z.log', 'a'];
const MARK = 'src/mark.c';

function operations(subject, { pick, below }, hasLinks) {
  const directory = () => subject.path(pick(DIRECTORIES.slice(1)));
  const anyFile = () => join(subject.path(pick(DIRECTORIES)), pick(NAMES));
  const file = () => Array.from({ length: 8 }, anyFile).find((path) => fs.existsSync(path)) ?? anyFile();
  let clock = 1e9;
  const write = (path) => {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, String(++clock));
    fs.utimesSync(path, clock, clock);
    return path;
  };
  const remove = (path) => fs.rmSync(path, { recursive: true, force: true });
  const link = (target, path) => {
    remove(path);
    fs.symlinkSync(target, path);
  };
  const plain = [
    () => write(anyFile()),
    () => write(anyFile()),
    () => fs.renameSync(file(), anyFile()),
    () => write(file()),
    () => fs.appendFileSync(file(), 'more'),
    () => fs.renameSync(write(subject.path('../draft')), file()),
    () => fs.renameSync(file(), file()),
    () => fs.renameSync(directory(), directory()),
    () => fs.chmodSync(file(), pick([0o755, 0o750])),
    () => fs.readFileSync(file()),
    () => fs.unlinkSync(file()),
    () => fs.unlinkSync(write(join(directory(), 'brief.c'))),
    () => write(join(directory(), pick(['.x.c.swp', 'x.c~']))),
    () => remove(directory()),
    (path = directory()) => {
      remove(path);
      write(join(path, pick(NAMES)));
    },
  ];
  const links = [
    () => link(subject.path(pick(['../far', '../far/a'])), subject.path(pick(['src/b', 'src/a/b']))),
    () => link(pick([subject.path('../far/x.c'), 'x.c/nothing', 'y.c']), subject.path(`src/${below(2) ? 'x' : 'y'}.c`)),
  ];
  return hasLinks ? [...plain, ...links, links[0]] : plain;
}

/** What macOS and Windows give: one watch for a tree, whose events have relative paths. Made from Linux's events. */
function recursiveEvents() {
  return {
    isRecursive: true,
    watch(top, onEvent) {
      let watchers = [];
      const cover = (prefix) => {
        try {
          const listener = (event, name) => {
            if (event === 'rename') renew();
            onEvent(prefix + name, event === 'rename');
          };
          watchers.push(fs.watch(join(top, prefix), listener));
          for (const entry of fs.readdirSync(join(top, prefix), { withFileTypes: true }))
            if (entry.isDirectory() && entry.name !== '.git') cover(`${prefix}${entry.name}/`);
        } catch {
          // It has gone again.
        }
      };
      const close = () => watchers.forEach((watcher) => watcher.close());
      const renew = () => {
        const earlier = watchers;
        watchers = [];
        cover('');
        earlier.forEach((watcher) => watcher.close());
      };
      renew();
      return watchers.length === 0 ? undefined : { close };
    },
  };
}

/** Returns how many changes were reported. */
async function check({ subject, plan, events, list, seed, hasLinks, changeRules }) {
  subject.write(Object.fromEntries(DIRECTORIES.map((directory) => [`${directory}/y.c`, ''])));
  const random = chooser(seed);
  const choices = operations(subject, random, hasLinks);
  const rescan = () =>
    new Map(
      list()
        .filter((path) => !/\.swp$|~$/.test(path))
        .map((path) => [path, fs.statSync(path)])
        .map(([path, { ino, size, mtimeMs, mode }]) => [path, `${ino} ${size} ${mtimeMs} ${mode} ${linkText(path)}`]),
    );
  let onChange;
  const watcher = new Watcher({
    events,
    timing: { ...TIMING, pollMs: events ? TIMING.pollMs : 1 },
    onChange: (paths) => onChange(paths),
    onNoEvents: (cause) => expect.unreachable(cause),
  });
  onTestFinished(() => watcher.close());
  watcher.follow(plan);
  const history = [];
  let reported = 0;
  let after = rescan();
  for (let step = 0; step < STEPS; step++) {
    const isRuleStep = changeRules !== undefined && random.below(6) === 0;
    const before = after;
    let expected = isRuleStep ? changeRules(random) : [];
    for (const operation of isRuleStep ? [] : random.some(4, () => random.pick(choices))) {
      try {
        operation();
        history.push(String(operation));
      } catch (error) {
        if (!error.code) throw error;
      }
    }
    // Events come in order, so once this one has been reported, the others have been seen.
    fs.appendFileSync(subject.path(MARK), '.');
    await new Promise((resolve) => (onChange = (paths) => paths.includes(subject.path(MARK)) && resolve()));
    after = rescan();
    if (isRuleStep) expected = [...expected.filter((path) => after.has(path)), subject.path(MARK)];
    else expected = [...new Set([...before.keys(), ...after.keys()])].filter((p) => before.get(p) !== after.get(p));
    // A link counts in itself too, which a listing of files does not show.
    const paths = watcher
      .beginRun()
      .filter((path) => !hasLinks || before.has(path) || after.has(path) || !isLinkName(path));
    expect({ step, last: history.slice(-4), paths: paths.sort() }).toEqual({
      step,
      last: history.slice(-4),
      paths: expected.sort(),
    });
    reported += paths.length - 1;
  }
  return reported;
}

const linkText = (path) => (fs.lstatSync(path).isSymbolicLink() ? fs.readlinkSync(path) : '');

/** Links are made under some of these names, and renamed to the others. */
const isLinkName = (path) => /\/(?:[xy]\.c|[ab]|doc|gen|z\.log)$/.test(path);

const SOURCES = [
  ["this system's events", () => eventSourceFor(HOST)],
  ...(HOST === 'linux' ? [['one watch for each tree', recursiveEvents]] : []),
  ['polling', () => undefined],
];

describe.each(SOURCES)('with %s', (name, source) => {
  const seed = name.length + Number(process.env.SEED ?? 0);

  test('declared inputs and outputs', async () => {
    const subject = isolated({ [MARK]: '', 'src/a/x.c': '' });
    const [inputs, outputs] = [['src/**/*.c', '!src/a', 'src/a/b', 'doc'], ['src/gen/*.c']];
    const [read, written] = [inputs, outputs].map((texts) => FileSet.of(texts, subject.dir));
    const plan = {
      inputs: [{ directory: subject.dir, texts: inputs }],
      outputs: [{ directory: subject.dir, texts: outputs }],
    };
    const list = () => read.files(written);
    expect(await check({ subject, plan, events: source(), list, seed, hasLinks: true })).toBeGreaterThan(STEPS / 4);
  });

  test.runIf(has('git'))('all that git does not ignore', async () => {
    const subject = isolated({ [MARK]: '', '.gitignore': '*.log\ngen/\n', 'src/gen/x.c': '', 'src/z.log': '' });
    subject.git('init');
    subject.git('add', '-f', 'src');
    const list = () =>
      subject
        .git('ls-files', '-z', '-co', '--exclude-standard')
        .split('\0')
        .map((path) => subject.path(path))
        .filter((path) => fs.existsSync(path) && fs.statSync(path).isFile());
    const changeRules = ({ pick, some }) => {
      const file = pick(['.gitignore', 'src/.gitignore', '.git/info/exclude', '../home/.config/git/ignore']);
      const rules = some(2, () => pick(['*.log', '!*.log', 'gen/', '!gen', 'a/', '/b', 'x.c', '!x.c']));
      subject.write({ [file]: rules.join('\n') });
      return [subject.path(file)];
    };
    const plan = { directory: subject.dir, inputs: [], outputs: [] };
    expect(await check({ subject, plan, events: source(), list, seed, changeRules })).toBeGreaterThan(STEPS / 4);
  });
});
