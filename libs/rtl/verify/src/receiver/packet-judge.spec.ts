import { expect, it } from 'vitest';
import { LoopLog } from '../loop-log';
import { PacketJudge } from './packet-judge';

/** Two packets of the type 0x83 with nothing in them, each shown for this many characters. */
function isBlamed(characters) {
  const shown = (start) =>
    Array.from({ length: characters }, (_, at) => ({
      character: start + at,
      words: Uint32Array.of(at < 8 ? (0x83 >> at) & 1 : at >> 5, 0, 0, 0, 0, 0, 0, 0, 0),
    }));
  const wiring = { packets: { valid: 'valid', header: 'bit' }, index: { bits: () => [0] } };
  const log = new LoopLog();
  const judge = new PacketJudge(wiring, { packets: [...shown(110), ...shown(510)], fields: [] }, log);
  for (const start of [100, 500]) judge.onSent(start, new Uint8Array(36).fill(0x83, 0, 1));
  judge.finish(10_000);
  return log.has('loop.packets');
}

it('lets `valid` last into the guard band, and no longer', () => {
  expect([32, 33, 34, 35, 2].map(isBlamed)).toEqual([false, false, false, true, true]);
});
