// Holds the formats of HDMI 2.0, the audio that is not PCM, and the slow pins against programs written by others.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { readCodedFile } from '@hdmi-lab/bitstreams';
import { builtInEdid } from '@hdmi-lab/sideband';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-outside-'));
afterAll(() => rmSync(folder, { recursive: true }));
const read = (name) => readFileSync(join(folder, name));

function call(program, ...words) {
  const { stdout, stderr, error, status } = spawnSync(program, words, { cwd: folder, maxBuffer: 1 << 28 });
  if (error) throw error;
  return { stdout, text: stdout.toString(), stderr: stderr.toString(), status };
}
const ffmpeg = (words) => call('ffmpeg', '-v', 'error', '-y', ...words.split(' '));
const lab = (...words) => call(process.execPath, resolve('dist/cli.js'), ...words);
function run(scenario) {
  writeFileSync(join(folder, 'scenario.json'), JSON.stringify(scenario));
  return JSON.parse(lab('run', 'scenario.json', '--out', 'out', '--json').text);
}

/** Little picture and much blanking, at 50 Hz. */
const ROOMY = { mode: { hActive: 64, hBack: 824, vActive: 511, pixelClockHz: 27e6 } };
const tone = (rateHz) => `-f lavfi -i sine=440:d=0.2:r=${rateHz} -strict -2`;

describe('against ffmpeg', () => {
  it.each([
    ['a.ac3', `${tone(48000)} -ac 6`, 'ac3'],
    ['b.ac3', `${tone(44100)} -ac 2`, 'ac3'],
    ['a.eac3', `${tone(48000)} -ac 2`, 'eac3'],
    ['a.dts', `${tone(48000)} -ac 2 -b:a 768k`, 'dts'],
  ])('%s is packed as its spdif muxer packs it, and comes back byte for byte', (name, making, codec) => {
    ffmpeg(`${making} ${name}`);
    const stream = readCodedFile(read(name));
    const ours = Uint16Array.from({ length: 2 * stream.frames }, (_, index) => stream.word(index >> 1, index & 1));
    expect(Buffer.from(ours.buffer).equals(ffmpeg(`-i ${name} -c copy -f spdif -`).stdout)).toBe(true);

    const { verdict, notes, sinks } = run({
      frames: 12,
      video: ROOMY,
      audio: { pattern: name },
      source: { scrambling: 'on' },
    });
    const received = `out/${sinks[0].audio.recording}`;
    expect([verdict, notes]).toEqual(['pass', []]);
    expect(read(received).equals(read(name))).toBe(true);
    expect(
      call('ffprobe', '-v', 'error', '-show_entries', 'stream=codec_name', '-of', 'csv=p=0', received).text.trim(),
    ).toBe(codec);
  });

  it('TrueHD goes over HBR, and a run that is too short says so', () => {
    ffmpeg(`${tone(48000)} -ac 2 -c:a truehd -f spdif a.spdif`);
    const { sinks } = run({ frames: 11, video: ROOMY, audio: { pattern: 'a.spdif' } });
    expect(sinks[0]).toMatchObject({ verdict: 'pass', audio: { bitstream: { format: 'mat', hbr: true } } });
    expect(read('out/audio.spdif').equals(read('a.spdif'))).toBe(true);
    expect(run({ frames: 2, video: ROOMY, audio: { pattern: 'a.spdif' } }).notes).toEqual([
      expect.stringMatching(/takes (9|10) frames/),
    ]);
  });

  it('one-bit audio decodes to the tone that was sent', () => {
    expect(run({ frames: 3, video: ROOMY, audio: { format: 'one-bit', toneHz: 1000 } }).verdict).toBe('pass');
    const { stdout } = ffmpeg('-i out/audio.dff -af pan=mono|c0=c0 -ar 48000 -f f32le -');
    const samples = new Float32Array(Uint8Array.from(stdout).buffer).subarray(480, 2400);
    const mean = (of) =>
      samples.reduce((sum, sample, index) => sum + of(sample, (2 * Math.PI * index) / 48), 0) / samples.length;
    const amplitude =
      2 *
      Math.hypot(
        mean((sample, turn) => sample * Math.sin(turn)),
        mean((sample, turn) => sample * Math.cos(turn)),
      );
    expect(amplitude).toBeCloseTo(0.25, 2);
    expect(mean((sample) => sample ** 2) / (amplitude ** 2 / 2)).toBeCloseTo(1, 2);
  });

  it('a picture in 4:2:0 with BT.2020 colors has the lumas and chromas of its yuv420p', () => {
    ffmpeg('-f lavfi -i smptebars=224x32 -frames:v 1 -pix_fmt rgb24 bars.png');
    const scenario = {
      frames: 1,
      audio: false,
      video: { mode: { hActive: 224, vActive: 32 }, pattern: 'bars.png', format: 'ycbcr420', colorimetry: 'bt2020' },
    };
    expect(run(scenario).verdict).toBe('pass');
    const planesOf = (name) =>
      ffmpeg(
        `-i ${name} -vf crop=224:16:0:0,scale=out_color_matrix=bt2020:flags=neighbor -pix_fmt yuv420p -f rawvideo -`,
      ).stdout;
    const [sent, received] = ['bars.png', 'out/frame-0000.png'].map(planesOf);
    expect(Math.max(...sent.map((byte, at) => Math.abs(byte - received[at])))).toBeLessThanOrEqual(2);

    lab('generate', 'scenario.json', '-o', 'wire.txt');
    const rows = read('wire.txt').toString().split('\n');
    const firstOf = (line) =>
      rows.findIndex((row, at) => row === '2cc 133 2cc' && rows[at + 1] === row && line-- === 0) + 2;
    const byteOf = (symbol) => {
      const bits = symbol & 0x200 ? ~symbol : symbol;
      return (bits ^ (bits << 1) ^ (symbol & 0x100 ? 0 : 0xfe)) & 0xff;
    };
    for (const [line, chromaAt] of [
      [4, 224 * 16],
      [5, 224 * 20],
    ]) {
      const ours = rows
        .slice(firstOf(line), firstOf(line) + 112)
        .flatMap((row) => row.split(' ').map((symbol) => byteOf(parseInt(symbol, 16))));
      const theirs = Array.from({ length: 112 }, (_, x) => [sent[chromaAt + x], sent[2 * x], sent[2 * x + 1]]).flat();
      expect(Math.max(...ours.map((byte, at) => Math.abs(byte - theirs[at])))).toBeLessThanOrEqual(1);
    }
  });
});

describe('against edid-decode', () => {
  it('the HDMI 2.0 display declares what it is meant to', () => {
    writeFileSync(join(folder, 'tv.bin'), builtInEdid('tv-4k60'));
    const { text } = call('edid-decode', 'tv.bin');
    for (const line of [
      'Character Rate: 600 MHz',
      'SCDC Present',
      'scrambling for <= 340',
      '10-bits/component Deep Color 4:2:0',
      'SMPTE ST2084',
      'Hybrid Log-Gamma',
    ])
      expect(text).toContain(line);
    expect(text).toMatch(/4:2:0 Capability Map.*\n +VIC +97.*\n +VIC +96.*\n +HDR/);
  });
});

describe("against sigrok's decoders", () => {
  const sigrok = (input, decoder, rows) =>
    call('sigrok-cli', '-i', 'pins.vcd', '-I', `vcd:${input}`, '-P', decoder, '-A', rows).text;
  const valuesIn = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1].toLowerCase());

  it('the pins that generate writes are read alike by them and by analyze', () => {
    const scenario = {
      frames: 1,
      video: ROOMY,
      source: { scrambling: 'on' },
      nodes: { player: { type: 'source' }, amp: { type: 'repeater' }, tv: { type: 'sink', sink: { edid: 'tv-4k60' } } },
      links: [
        { from: 'player', to: 'amp' },
        { from: 'amp', to: 'tv' },
      ],
      cec: { actions: [{ type: 'start-arc', device: 'tv' }] },
    };
    writeFileSync(join(folder, 'scenario.json'), JSON.stringify(scenario));
    lab('generate', 'scenario.json', '-o', 'wire.tmds', '--pins', 'pins.vcd');
    const { verdict, pins } = JSON.parse(lab('analyze', 'pins.vcd', '--json').text);
    expect(verdict).toBe('pass');

    const i2c = sigrok('downsample=50', 'i2c:scl=scl:sda=sda', 'i2c=data-read:data-write');
    expect(pins.ddc.edid).toBe(Buffer.from(builtInEdid('tv-4k60')).toString('hex'));
    expect(valuesIn(i2c, /Data read: (..)/g).join('')).toBe(pins.ddc.edid);
    expect(valuesIn(i2c, /Data write: (..)/g).slice(-2)).toEqual(['20', '01']);
    expect(valuesIn(sigrok('downsample=1000', 'cec:cec=cec', 'cec=frames'), /cec-1: (\S+)/g)).toEqual(
      pins.cec.frames.map(({ bytes }) => bytes),
    );

    // Its decoder measures the line by the time from the start to the second edge, so it starts just before the first.
    const dump = read('pins.vcd').toString();
    const code = /(\S+) arc /.exec(dump)[1];
    const firstEdge = parseInt(dump.split(/^#/m).find((step) => step.includes(`\n1${code}\n`)));
    const samples = valuesIn(
      sigrok(`skip=${firstEdge - 1}:compress=1000`, 'spdif:data=arc', 'spdif=samples'),
      /Audio 0x(\w+)/g,
    );
    expect(pins.arc).toMatchObject({ frames: 768, sampleRateHz: 48000 });
    expect(samples.length).toBeGreaterThan(1500);
    // The peak of a tone at half of full scale, and the sample before it: 2^22 × sin(82.5°).
    expect(samples).toEqual(
      expect.arrayContaining(['400000', Math.round(2 ** 22 * Math.sin((82.5 * Math.PI) / 180)).toString(16)]),
    );
  });
});

describe('analyze, on pins beside other signals', () => {
  /** A scrambled link, and before it, a write to SCDC on lines of these names. */
  function recording(value, { halfUs = 5, names = ['ddc_scl', 'ddc_sda'], address = 0x54 } = {}) {
    const bits = [address << 1, 0x20, value].map((byte) => `${byte.toString(2).padStart(8, '0')}0`).join('');
    const levels = ['11', '10', ...[...bits, '0'].flatMap((bit) => [`0${bit}`, `1${bit}`]), '11'];
    const slow = levels.map(([scl, sda], index) => [index * halfUs * 1e6, `${scl === '1' ? 'z' : 0}y\n${sda}x\n`]);
    const [head, ...steps] = read('lanes.vcd').toString().split(/^#/m);
    const all = [...steps.map((step) => [parseInt(step), step.slice(step.indexOf('\n') + 1)]), ...slow].sort(
      ([a], [b]) => a - b,
    );
    const header = head.replace(
      '$enddefinitions',
      `$var wire 1 y ${names[0]} $end\n$var wire 1 x ${names[1]} $end\n$&`,
    );
    writeFileSync(join(folder, 'both.vcd'), header + all.map(([time, changes]) => `#${time}\n${changes}`).join(''));
    return (...flags) => JSON.parse(lab('analyze', 'both.vcd', '--json', ...flags).text);
  }
  const failedOf = ({ sinks }) =>
    sinks[0].findings.filter(({ severity }) => severity === 'error').map(({ rule }) => rule);

  it('holds the lanes to TMDS_Config, and the bus to its timing', () => {
    const scenario = {
      frames: 2,
      audio: false,
      video: { mode: { hActive: 64, vActive: 40 } },
      source: { scrambling: 'on' },
    };
    writeFileSync(join(folder, 'scenario.json'), JSON.stringify(scenario));
    lab('generate', 'scenario.json', '-o', 'lanes.vcd', '--symbols-per-clock', '4');
    expect(recording(1)()).toMatchObject({
      verdict: 'pass',
      sinks: [{ scrambled: true, frameCount: 2, scdc: { tmdsConfig: 1 } }],
    });
    expect(failedOf(recording(0)())).toEqual(['scdc.scrambling']);
    const fast = recording(1, { halfUs: 1 });
    expect([failedOf(fast()), fast('--waive', 'ddc.timing').verdict, fast('--pins-only').verdict]).toEqual([
      ['ddc.timing'],
      'pass',
      'fail',
    ]);
    expect(failedOf(recording(1, { halfUs: 1, names: ['D0', 'D1'] })('--pins', 'scl=d0,sda=d1'))).toEqual([
      'ddc.timing',
    ]);
    expect(recording(1, { halfUs: 1, names: ['scl', 'sda'], address: 0x1a })().verdict).toBe('pass');
  });
});
