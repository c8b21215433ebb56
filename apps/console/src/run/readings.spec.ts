import { runJob } from '@hdmi-lab/pipeline';
import { expect, it } from 'vitest';
import { readAll } from './readings';

/** The readings of all the symbols that a report keeps. */
async function readingsOf(scrambling, faults = []) {
  const scenario = { frames: 2, video: { mode: { hActive: 160, vActive: 8 } }, source: { scrambling }, faults };
  const details = [];
  const onArtifact = (name, bytes) => name.endsWith('.json') && details.push(JSON.parse(Buffer.from(bytes).toString()));
  await runJob({ scenario, files: {}, artifacts: true }, { onArtifact });
  const { symbols, kinds } = details.find((detail) => detail.symbols);
  return symbols
    .flatMap((detail) => readAll(detail, kinds, scrambling === 'on'))
    .filter(({ kind }) => kind !== 'unlocked');
}

it('reads a scrambled link as its plain twin, and finds nothing wrong in it', async () => {
  const [plain, scrambled] = [await readingsOf('off'), await readingsOf('on')];
  const meaningsOf = ({ lanes }) => lanes.map(({ meaning }) => meaning.replace(', unscrambled', '')).join('; ');
  const twins = new Map(plain.map((reading) => [reading.character, meaningsOf(reading)]));
  const both = scrambled.filter(({ character, kind }) => twins.has(character) && kind === 'video');
  expect([both.length > 100, new Set(scrambled.map(({ kind }) => kind)).size]).toEqual([true, 5]);
  expect(both.map(meaningsOf)).toEqual(both.map(({ character }) => twins.get(character)));
  // The unscrambled run moves the islands, and leaves what they hold.
  const nibblesOf = (readings) => readings.filter(({ kind }) => kind === 'island').map(({ lanes }) => lanes[1].meaning);
  expect(nibblesOf(scrambled).slice(0, 64)).toEqual(nibblesOf(plain).slice(0, 64));
  expect(scrambled.filter(({ lanes }) => lanes.some(({ isWrong }) => isWrong))).toEqual([]);
});

it('marks only the damaged symbol of a scrambled link', async () => {
  const readings = await readingsOf('on', [
    { type: 'bit-flip', lane: 1, bit: 3, at: { frame: 1, line: 3, pixel: -30 } },
  ]);
  const wrong = readings.flatMap(({ lanes }) =>
    lanes.flatMap(({ isWrong, meaning }, lane) => (isWrong ? `${lane} ${meaning}` : [])),
  );
  expect(wrong).toEqual(['1 no control symbol']);
});
