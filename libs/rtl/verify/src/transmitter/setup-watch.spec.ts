import { expect, it } from 'vitest';
import { SetupWatch } from './setup-watch';

const MS = 1e9;
const SETTINGS = { pixelHz: 594e6, format: 'rgb', depth: 8, scrambling: 'auto', open: ['setup'] };

/** Each word is a line, one a millisecond: `p` or `s` for plain or scrambled, and the display's TMDS_Config. */
function judgedFromMs(lines) {
  const states = lines.split(' ');
  const farEnd = { tmdsConfigAt: (timePs) => Number(states[timePs / MS][1]), isRepluggedWithin: () => false };
  const watch = new SetupWatch(farEnd, SETTINGS, 5 * MS, (character) => character * MS);
  states.forEach(([kind], line) => (watch.onScrambling(kind === 's'), watch.onLine(line)));
  return watch.answer && watch.answer.setup.donePs / MS;
}

it.each([
  ['from where it comes right', 'p0 p0 p3 s3 s3', 3],
  ['from its last change if it never does', 'p0 p1 s1 s1 s1 s1', 2],
  ['whole if it comes right too late', 'p0 p0 p0 p0 p0 p0 s3', undefined],
  ['whole if it was right, and lapses', 's3 p3 s3', undefined],
])('has a link judged %s', (_, lines, fromMs) => {
  expect(judgedFromMs(lines)).toBe(fromMs);
});
