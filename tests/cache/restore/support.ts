import { world } from '../world.js';

export const copyAll = (disk) => {
  for (const [name, text] of Object.entries(disk.files('src'))) disk.write(name.replace('src', 'dist'), text);
};

export const copier = (more, files = { 'src/a': 'a', 'src/b': 'b' }) =>
  world({ b: { inputs: ['src'], outputs: ['dist'], restores: true, run: copyAll, ...more } }, files);

export const notStored = ({ reasons }) => reasons.find((reason) => reason.startsWith('b not stored'))?.slice(14);
