import { expect, it } from 'vitest';
import { Simulation, starvedMsOf } from './simulation';

const HANG_MS = 40;
/** Silent until it is spoken to. Then it sends a sign of life, whose header is all zeros. */
const SILENT = {
  command: process.execPath,
  args: ['-e', 'process.stdin.once("data", () => fs.writeSync(3, Buffer.alloc(12)))'],
  cwd: '.',
};

it('takes a silent simulator to hang', async () => {
  const simulation = new Simulation(SILENT, HANG_MS, () => 0);
  expect(await simulation.next()).toMatchObject({ type: 'ended', kind: 'hang' });
  simulation.stop();
});

it('does not hold against a simulator the time that it waits for a processor', async () => {
  let starvedMs = 0;
  const simulation = new Simulation(SILENT, HANG_MS, () => {
    if ((starvedMs += HANG_MS / 8) === 3 * HANG_MS) simulation.send(Uint32Array.of(0));
    return starvedMs;
  });
  expect(await simulation.next()).toMatchObject({ type: 'alive' });
  expect(starvedMs).toBeGreaterThanOrEqual(3 * HANG_MS);
  simulation.stop();
});

it('takes a process of which the system tells nothing to have had a processor', () => {
  expect(starvedMsOf(undefined)).toBe(0);
});
