import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { cli, createWorkspace } from './lab/cli.fixture';

const { folder, scenarioFile } = createWorkspace();
const small = { frames: 2, video: { mode: '640x480p60' } };

describe('hdmi-lab run', () => {
  it('runs a demo that passes, with a short summary', async () => {
    const { status, stdout } = await cli(['run']);
    expect([status, stdout.split('\n').length < 25]).toEqual([0, true]);
    expect(stdout).toMatch(/8 of 8 match[^]*PASS/);
  });

  it("prints the contract's report, and saves it with the frames and the sound", async () => {
    const out = join(folder, 'out');
    const { status, json } = await cli(['run', scenarioFile('small', small), '--json', '--out', out]);
    expect([status, json]).toMatchObject([
      0,
      {
        formatVersion: 1,
        verdict: 'pass',
        digest: expect.any(String),
        sinks: [
          {
            name: 'rx',
            mode: 'hdmi',
            timing: { hActive: 640, vSyncPolarity: '-' },
            acr: { n: 6144, cts: 25200 },
            audio: { channels: 2, samplesPerChannel: 1600 },
            packetCounts: { spd: 0, avi: 3 },
            findings: [],
          },
        ],
      },
    ]);
    expect(readdirSync(out)).toEqual(
      expect.arrayContaining(['audio.wav', 'frame-0000.png', 'frame-0001.png', 'report.json']),
    );
    expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'))).toEqual(json);
  });

  it('gives the same report and files on several threads, over many laps of their rings', async () => {
    const scenario = scenarioFile('threads', { ...small, frames: 12, faults: [{ type: 'bit-errors', ber: 1e-6 }] });
    const filesWith = async (threads) => {
      const out = join(folder, `threads-${threads}`);
      const { status, json } = await cli(['run', scenario, '--json', '--threads', threads, '--out', out]);
      expect([status, json.faults[0].fired]).toEqual([1, true]);
      return readdirSync(out).map((name) => [name, crc32(readFileSync(join(out, name)))]);
    };
    const [one, four] = await Promise.all(['1', '4'].map(filesWith));
    expect(four).toEqual(one);
  });

  it.each([
    [['run', '--threads', '0'], /Expected a whole number from 1 to 64/],
    [['run', '--threads', '2', '--transport', 'nats'], /--threads needs a run in this process/],
    [['run', 'examples/none.yaml'], /none.yaml: cannot read it: no such file/],
    [['run', 'examples'], /examples: cannot read it/],
    [['run', 'package.json'], /package.json:\d+:\d+: version: Unknown key/],
    [['run', '--batch', '0'], /Expected a whole number/],
    [['run', '--vcd-lines', '3'], /need --vcd/],
    [['run', '--vcd', 'x.vcd', '--vcd-frames', '8'], /outside the run/],
    [['run', '--frames', '1', '--out', 'package.json/x'], /cannot write it/],
    [['rnu'], /unknown command/],
    [['analyze', 'package.json'], /package.json/],
    [['analyze', 'x', '--tmds-clock', 'fast'], /Expected a rate/],
    [['analyze', 'x', '--waive', 'audio.party'], /Did you mean "audio.parity"/],
    [['analyze', 'x', '--packets', 'avy'], /Did you mean "avi"/],
    [['testbench', '--fault', 'skw'], /Did you mean "skew"/],
  ])('exits 2 on %j, with no stack trace', async (args, message) => {
    const { status, stdout, stderr } = await cli(args);
    expect([status, stdout, /\n\s+at /.test(stderr)]).toEqual([2, '', false]);
    expect(stderr).toMatch(message);
  });

  it('writes waveforms that GTKWave reads, and whose wire decodes again', async () => {
    const vcd = join(folder, 'ports.vcd');
    const scenario = {
      frames: 3,
      video: { mode: { hActive: 101, vActive: 20 }, depth: 10 },
      sink: { symbolsPerClock: 1 },
      source: { symbolsPerClock: 2 },
    };
    const { json } = await cli(['run', scenarioFile('vcd', scenario), '--json', '--vcd', vcd, '--vcd-frames', '0-2']);
    expect(spawnSync('vcd2fst', [vcd, join(folder, 'ports.fst')]).status).toBe(0);
    const again = await cli(['analyze', vcd, '--json', '--lanes', 'in_b,in_g,in_r', '--sample-on', 'rx.ls_clk']);
    expect(again.json.sinks[0].frames.at(-1).crc32).toBe(json.sinks[0].frames[2].crc32);

    const text = readFileSync(vcd, 'utf8');
    const valuesOf = (scope, port) => {
      const code = new RegExp(`module ${scope} [^]*?wire \\d+ (\\S+) ${port} `).exec(text)[1];
      return text
        .split('\n')
        .filter((line) => line.endsWith(` ${code}`) && /^b[01]/.test(line))
        .map((line) => BigInt(`0${line.split(' ')[0]}`));
    };
    const sent = valuesOf('tx', 'vid_data')
      .flatMap((word) => [BigInt.asUintN(48, word), word >> 48n])
      .filter(Boolean);
    expect([sent.length, valuesOf('rx', 'vid_data').filter(Boolean)]).toEqual([3 * 101 * 20, sent]);
    expect([valuesOf('rx', 'audio_N').at(-1), valuesOf('rx', 'gcp').at(-1)]).toEqual([6144n, 5n]);
  });
});

describe('hdmi-lab generate and analyze', () => {
  it.each(['tmds.gz', 'hex', 'bin'])(
    'agree with a run through a .%s file, losing nothing to skew',
    async (extension) => {
      const scenario = scenarioFile('skewed', { ...small, faults: [{ type: 'skew', lane: 2, bits: 47 }] });
      const [file, expected] = [join(folder, `capture.${extension}`), join(folder, 'expected')];
      expect((await cli(['generate', scenario, '-o', file, '--expected', expected])).status).toBe(0);
      const { status, json } = await cli(['analyze', file, '--json', '--tmds-clock', '25.2MHz']);
      const { frames, audio, timing, packetCounts } = JSON.parse(readFileSync(join(expected, 'expected.json'), 'utf8'));
      expect([status, json.sinks[0]]).toMatchObject([
        0,
        {
          timing,
          findings: [{ rule: 'lane.skew', severity: 'warning', measured: expect.stringContaining('0, 0, 47 bits') }],
          frames: frames.map(({ crc32 }) => ({ crc32 })),
          audio: { pcm24Crc32: audio.pcm24Crc32 },
          packetCounts: { acr: packetCounts.acr },
        },
      ]);
    },
  );

  it('exits 1 on a broken rule unless it is waived, and logs the packets asked for', async () => {
    const file = join(folder, 'short.tmds');
    await cli(['generate', scenarioFile('short', { ...small, faults: [{ type: 'short-control' }] }), '-o', file]);
    const broken = await cli(['analyze', file, '--packets', 'avi']);
    expect([broken.status, broken.stdout.match(/ avi .*VIC=1 /g).length]).toEqual([1, 3]);
    expect(broken.stdout).toMatch(/control.too-short.*first at character/);
    expect((await cli(['analyze', file, '--waive', 'control.too-short'])).status).toBe(0);
    expect((await cli(['analyze', file, '--dvi'])).stdout).toContain('dvi.hdmi-stream');
  });
});

describe('hdmi-lab testbench', () => {
  it('prints 24 matching lines with 12 distinct CRCs, and the same over NATS', async () => {
    const { status, stdout } = await cli(['testbench']);
    const lines = [...stdout.matchAll(/^Resolution = (\d+) (Single|Double) RX CRC = (\w+) {2}TX CRC = \3$/gm)];
    expect([status, lines.length, new Set(lines.map((line) => line[3])).size, lines[0][1], lines[23][1]]).toEqual([
      0,
      24,
      12,
      '120',
      '131',
    ]);
    expect(await cli(['testbench', '--transport', 'nats'])).toMatchObject({ status: 0, stdout });
  });

  it.each(['bit-slip', '{type: drop-packet, packet: mpeg, at: {frame: 1}}', 'wrong-parity'])(
    'exits 1 with the fault %s',
    async (fault) => {
      expect((await cli(['testbench', '--fault', fault])).status).toBe(1);
    },
  );
});

describe('the reference commands', () => {
  it.each([
    ['faults', /bit-slip.*\n.*lane/],
    ['rules', /control.too-short +error/],
    ['modes', /1920x1080p59.94 +vic16 +148.352/],
  ])('%s lists them, as text and as JSON', async (command, pattern) => {
    expect((await cli([command])).stdout).toMatch(pattern);
    expect((await cli([command, '--json'])).json[command].length).toBeGreaterThan(20);
  });
});
