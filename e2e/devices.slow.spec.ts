import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { cli, createWorkspace, isAlive } from './lab/cli.fixture';

const { folder, scenarioFile } = createWorkspace();
const SMALL = { frames: 3, video: { mode: { hActive: 160, vActive: 60 } }, audio: false };

describe('the Verilog example', () => {
  const program = join(folder, 'build', 'Vdevices');
  const verilog = ['--device', `verilog=${program}`];
  beforeAll(
    () => void execFileSync('make', ['-C', 'examples/verilog', `BUILD=${join(folder, 'build')}`], { stdio: 'pipe' }),
    300_000,
  );

  it('passes in the loop with no finding, with one digest at any batch size and over NATS', async () => {
    const run = async (...flags) => {
      const args = ['run', 'examples/verilog/loop.yaml', '--json', ...verilog, ...flags];
      const { json, status, signal, stderr } = await cli(args);
      expect([status, signal], stderr).toEqual([0, null]);
      return json;
    };
    const report = await run();
    expect(report).toMatchObject({
      verdict: 'pass',
      sinks: [
        {
          device: 'verilog',
          mode: 'dvi',
          findings: [],
          check: { frames: { matched: 3 } },
          timing: { hActive: 640, vFront: 10 },
        },
      ],
    });
    expect([(await run('--batch', '997')).digest, (await run('--transport', 'nats')).digest]).toEqual([
      report.digest,
      report.digest,
    ]);
  });

  it('takes faults placed by period as a transmitter', async () => {
    const faults = [{ type: 'bit-flip', period: 'pixels', lane: 1, at: { frame: 1, line: 5, pixel: -50 } }];
    const { json } = await cli([
      'run',
      scenarioFile('tx', { ...SMALL, source: { device: 'verilog', mode: 'dvi' }, faults }),
      '--json',
      ...verilog,
    ]);
    expect(json.sinks[0].check.frames.mismatches).toMatchObject([{ frame: 1, firstBadLine: 5, lanes: [1] }]);
  });

  it('has a planted bug that a campaign finds and shrinks, and passes once that is fixed', async () => {
    const out = join(folder, 'campaign');
    const { status, json } = await cli([
      'campaign',
      'examples/verilog/find-the-bug.yaml',
      '--json',
      '--out',
      out,
      ...verilog,
    ]);
    expect([
      status,
      json.outcomes['not-recovered'] + json.outcomes['silent-corruption'] > 0,
      json.buckets.length,
    ]).toEqual([1, true, 1]);
    const [shrunk] = readdirSync(out, { recursive: true }).filter((name) => /fail.*\.ya?ml$/.test(name));
    expect(parse(readFileSync(join(out, shrunk), 'utf8')).faults).toMatchObject([{ type: 'bit-slip', lane: 2 }]);
    expect(
      (await cli(['campaign', 'examples/verilog/find-the-bug.yaml', '--device', `verilog=${program} --fixed`])).status,
    ).toBe(0);
  });
});

describe('a device', () => {
  const asSink = scenarioFile('sink', { ...SMALL, sink: { device: 'dut' } });
  const scripted = (name, source) => {
    writeFileSync(join(folder, `${name}.mjs`), source);
    return ['--device', `dut="${process.execPath}" ${join(folder, `${name}.mjs`)}`];
  };

  it.each([
    ['crashes', 'console.error("assertion failed"); process.exit(7)', /exited with code 7: assertion failed/],
    ['prints to stdout', 'console.log("hello there"); setInterval(() => {}, 1000)', /is no block .*hello there/],
  ])('that %s fails its run as a crash', async (name, source, reason) => {
    const { status, json } = await cli(['run', asSink, '--json', ...scripted(name.replaceAll(' ', '-'), source)]);
    expect([status, json.outcome]).toEqual([1, 'device-crash']);
    expect(json.reason).toMatch(reason);
  });

  it('that hangs is killed, and is the outcome of its case', async () => {
    const pidFile = join(folder, 'pid');
    const hangs = scripted(
      'hangs',
      `(await import("node:fs")).writeFileSync(${JSON.stringify(pidFile)}, String(process.pid)); setInterval(() => {}, 1000)`,
    );
    const campaign = scenarioFile('hang-campaign', { base: { ...SMALL, source: { device: 'dut' } } });
    const { status, json } = await cli(['campaign', campaign, '--json', '--no-shrink', ...hangs], {
      env: { HDMI_LAB_HANG_SECONDS: '2' },
    });
    expect([status, json.outcomes['device-hang'], isAlive(Number(readFileSync(pidFile, 'utf8')))]).toEqual([
      1,
      1,
      false,
    ]);
  });

  it('gets the audio samples and the settings, and none of the secrets of the lab', async () => {
    const log = join(folder, 'log.json');
    const listens = scripted(
      'listens',
      `
      import { readSync, writeFileSync, writeSync } from 'node:fs';
      const read = (words) => {
        const bytes = Buffer.alloc(4 * words);
        for (let at = 0, count; at < bytes.length; at += count) if ((count = readSync(0, bytes, at, bytes.length - at)) === 0) return undefined;
        return new Uint32Array(bytes.buffer, bytes.byteOffset, words);
      };
      const left = [];
      for (let header; (header = read(2)); ) {
        const words = read(header[0] + 9 * header[1]);
        for (let at = header[0]; at < words.length; at += 9) left.push(words[at + 1] & 0xffffff);
        await new Promise((resolve) => process.stdout.write(new Uint8Array(Uint32Array.from([header[0], 0, ...Array(header[0]).fill(0)]).buffer), resolve));
      }
      writeFileSync(${JSON.stringify(log)}, JSON.stringify({ left, env: process.env }));`,
    );
    await cli(
      [
        'run',
        scenarioFile('audio', { ...SMALL, audio: { pattern: 'counter' }, source: { device: 'dut' } }),
        ...listens,
      ],
      { env: { HDMI_LAB_TOKEN: 'secret' } },
    );
    const { left, env } = JSON.parse(readFileSync(log, 'utf8'));
    expect([left.length > 100, left]).toEqual([true, left.map((_, index) => index)]);
    expect([env.HDMI_LAB_ROLE, env.HDMI_LAB_SAMPLE_RATE_HZ, env.HDMI_LAB_TOKEN]).toEqual(['tx', '48000', undefined]);
  });

  it('is only ever a name in a scenario', async () => {
    expect(await cli(['run', asSink])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('there is no device "dut" here'),
    });
    const command = scenarioFile('command', { sink: { device: 'touch x' } });
    expect(await cli(['run', command])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('given with --device'),
    });
  });
});
