import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { cli, createWorkspace, isAlive, mediaIn, SOON, startCli } from './cli.fixture';

const { folder, scenarioFile } = createWorkspace();
const THREE_FAULTS = {
  seed: 7,
  frames: 5,
  video: { mode: '640x480p60', pattern: 'noise' },
  faults: [
    { type: 'skew', lane: 1, bits: 23 },
    { type: 'bit-slip', lane: 2, bits: 1, at: { frame: 3, line: 100 } },
    { type: 'bit-errors', ber: 1e-6 },
  ],
};
const NATS = ['--transport', 'nats'];

describe('hdmi-lab run --transport nats', () => {
  it('gives the digest and the files of one process, with all three faults and at any batch size', async () => {
    const run = ['run', scenarioFile('faults', THREE_FAULTS), '--json'];
    const [here, there] = [join(folder, 'here'), join(folder, 'there')];
    const expected = await cli([...run, '--out', here]);
    expect(expected).toMatchObject({ status: 1, json: { verdict: 'fail' } });
    const variants = [
      ['--batch', '997'],
      ['--batch', '100000'],
      NATS,
      [...NATS, '--batch', '997'],
      [...NATS, '--batch', '100000'],
    ];
    for (const flags of variants) {
      const { status, json } = await cli([...run, ...flags, '--out', there]);
      expect({ flags, status, digest: json?.digest, sinks: json?.sinks }).toEqual({
        flags,
        status: 1,
        digest: expected.json.digest,
        sinks: expected.json.sinks,
      });
    }
    expect(Object.keys(mediaIn(here)).length).toBeGreaterThan(1);
    expect(mediaIn(there)).toEqual(mediaIn(here));
    const reseeded = await cli(['run', scenarioFile('reseeded', { ...THREE_FAULTS, seed: 8 }), '--json']);
    expect(reseeded.json.digest).not.toBe(expected.json.digest);
  });

  it.each(['SIGINT', 'SIGKILL'])('leaves no process behind after %s', async (signal) => {
    const long = scenarioFile('long', { frames: 50_000, video: { mode: '1080p60' } });
    const { child, logs, done } = startCli(['run', long, ...NATS], { env: { HDMI_LAB_DEBUG: '1' } });
    try {
      await vi.waitFor(() => expect(logs().filter(({ msg }) => msg === 'joined a run')).toHaveLength(6), SOON);
    } finally {
      child.kill(signal);
    }
    const pids = [...new Set(logs().flatMap(({ pid, brokerPid }) => [pid, brokerPid ?? pid]))];
    expect(pids).toHaveLength(8);
    expect((await done).status).not.toBe(0);
    await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), SOON);
  });

  it('says how to get nats-server, and what a broken one said', async () => {
    const run = (program) => cli(['run', ...NATS], { env: { HDMI_LAB_NATS_SERVER: program } });
    expect(await run(join(folder, 'none'))).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('apt install nats-server'),
    });
    expect(await run(folder)).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/^hdmi-lab: the broker: .*EACCES\n$/),
    });
  });

  it('refuses flags that do not go together', async () => {
    expect(await cli(['run', '--token', 'x'])).toMatchObject({ status: 2, stderr: expect.stringContaining('--lab') });
    expect(await cli(['run', '--lab', 'no-port'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('HOST:PORT'),
    });
    expect(await cli(['run', '--lab', 'no-port', ...NATS])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--transport'),
    });
  });
});
