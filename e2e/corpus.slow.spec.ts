// Against third-party transmitters, where their captures lie beside the checkout. They are not ours to publish.
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { ratio } from '@hdmi-lab/ratios';
import { Transmitter } from '@hdmi-lab/source';
import { NO_AUDIO, RUN_DE } from '@hdmi-lab/streams';
import { DEFAULT_ENCODING } from '@hdmi-lab/video';
import { describe, expect, it } from 'vitest';
import { cli } from './lab/cli.fixture';

const CORPUS = '../shared/corpus';
const hasCorpus = existsSync(CORPUS);
const readJson = (path) => (hasCorpus ? JSON.parse(readFileSync(`${CORPUS}/${path}`, 'utf8')) : []);
const analyze = async (path, ...flags) => (await cli(['analyze', `${CORPUS}/${path}`, '--json', ...flags])).json;

/** Our symbols for some lines of pixels, with a little blanking between them. */
function encode(width, height, pixelAt) {
  const pixels = Buffer.alloc(3 * width * height);
  for (let index = 0; index < width * height; index++)
    pixels.writeUIntBE(pixelAt(index % width, Math.floor(index / width)), 3 * index, 3);
  const parts = [];
  const transmitter = new Transmitter(
    { symbolsPerClock: 1, auxiliary: false, maxIslandPackets: 9, infoFrames: [] },
    ({ links }) => parts.push(links[0].slice()),
  );
  transmitter.setFormat({
    kind: 'format',
    startCharacter: 0,
    clockHz: ratio(1),
    mode: 'hdmi',
    dualLink: false,
    packingDepth: 8,
    packingPhase: 0,
    encoding: DEFAULT_ENCODING,
  });
  const runs = Float64Array.from(Array(height).fill([0, 20, 0, 0, width, RUN_DE]).flat());
  transmitter.push({ kind: 'media', endCharacter: 0, runs, pixels, audio: NO_AUDIO, packets: [] });
  return (x, y) => parts[0][y * (width + 20) + 20 + x];
}

describe.runIf(hasCorpus)('third-party transmitters', () => {
  it.each([
    'hdlutil_640x480p60_48k16',
    'hdlutil_720p60_dvi',
    'hdlutil_1080p60_192k24',
    'tyto_720x480p_48k16',
    'projf_640x480p60_dvi',
  ])('%s sends the video symbols that we do, bit for bit', (name) => {
    const {
      picture,
      frames,
      timing: { hActive, vActive, hTotal },
    } = readJson(`captures/${name}.expected.json`);
    const theirs = gunzipSync(readFileSync(`${CORPUS}/captures/${name}.tmds.gz`));
    const pixel = new Function(`return ${picture.rule}`)();
    const { frameId, firstPixelRecord } = frames.at(-1);
    const ours = encode(hActive, vActive, (x, y) => pixel(x, y, frameId, picture.trap));
    let same = 0;
    for (let y = 0; y < vActive; y++) {
      for (let x = 0, at = 6 * (firstPixelRecord + y * hTotal); x < hActive; x++, at += 6) {
        if (
          ours(x, y) ===
          (theirs.readUInt16LE(at) | (theirs.readUInt16LE(at + 2) << 10) | (theirs.readUInt16LE(at + 4) << 20))
        )
          same++;
      }
    }
    expect(same).toBe(hActive * vActive);
  });

  it.each(['hdlutil_720p60_44k24', 'neogeo_720x480p_32k16', 'tyto_720x480p_48k16'])(
    '%s has each packet where we log it',
    async (name) => {
      const listed = gunzipSync(readFileSync(`${CORPUS}/captures/${name}.packets.txt.gz`))
        .toString()
        .split('\n')
        .filter((line) => /^\d+ (?!00)/.test(line));
      const { packets } = await analyze(`captures/${name}.tmds.gz`, '--packets');
      expect(packets.map(({ character, header, body }) => `${character} ${header} ${body}`)).toEqual(listed);
    },
  );

  it('raise the rule of a real bug before its fix, and not after', async () => {
    for (const { before, after, rule, measuredBefore } of readJson('bugs/index.json')) {
      const [broken, fixed] = (await Promise.all([before, after].map((file) => analyze(`bugs/${file}`)))).map(
        ({ sinks }) => sinks[0],
      );
      expect(
        [broken, fixed].map(({ findings }) => findings.some((finding) => finding.rule === rule)),
        rule,
      ).toEqual([true, false]);
      expect(broken.frames.map(({ crc32 }) => crc32)).toEqual(measuredBefore.completeFrameCrc32);
    }
  });

  it("give the same frames and packets from a simulator's dump as from its raw twin", async () => {
    for (const { file, raw, completeFrameCrc32, packets, timing } of readJson('dumps/index.json')) {
      const [dump, twin] = (await Promise.all([file, raw].map((name) => analyze(`dumps/${name}`)))).map(
        ({ sinks }) => sinks[0],
      );
      expect([dump.frames, dump.packetCounts], file).toEqual([twin.frames, twin.packetCounts]);
      expect(
        [dump.frames.map(({ crc32 }) => crc32), Object.values(dump.packetCounts).reduce((a, b) => a + b)],
        file,
      ).toEqual([completeFrameCrc32, packets]);
      for (const key of ['hActive', 'hFront', 'hSync', 'hBack', 'vActive', 'vFront', 'vSync', 'vBack'])
        expect(dump.timing[key], `${file} ${key}`).toBe(timing[key]);
    }
  });
});

describe.runIf(hasCorpus)('faults from public bug reports', () => {
  it.each(readJson('field/index.json'))(
    '$file $args gives what its story calls for',
    async ({ file, args, expect: wanted }) => {
      const { verdict, sinks } = await analyze(`field/${file}`, ...args);
      const [{ findings, timing }] = sinks;
      const rules = findings.map(({ rule }) => rule);
      expect([verdict, timing]).toMatchObject([wanted.verdict ?? verdict, wanted.timing ?? {}]);
      expect(rules).toEqual(expect.arrayContaining(wanted.rules ?? []));
      expect(rules.filter((rule) => wanted.notRules?.includes(rule))).toEqual([]);
      const pattern = new RegExp(wanted.finding ?? '');
      if (wanted.finding) expect(findings.some(({ rule, message }) => pattern.test(`${rule} ${message}`))).toBe(true);
    },
  );
});

describe.runIf(hasCorpus)('a link as a logic analyzer sees it', () => {
  const judge = (file) => analyze(`bench/${file}`, '--partial');

  it("gives its twin's result in every form", async () => {
    const twin = await judge('twin.tmds.gz');
    for (const name of ['gear5', 'ddr2', 'bus60', 'bus120', 'bus40clk', 'split', 'excel', 'zipped']) {
      const { verdict, digest, sinks } = await judge(name === 'zipped' ? 'zipped.ila' : `${name}.csv.gz`);
      expect([verdict, digest, sinks[0].checklist], name).toEqual(['pass', twin.digest, twin.sinks[0].checklist]);
    }
  });

  it.each(['windows', 'onelane'])('has the line timing and no finding as %s', async (name) => {
    expect((await judge(`${name}.csv.gz`)).sinks[0]).toMatchObject({
      verdict: 'pass',
      findings: [],
      timing: { hActive: 720, hFront: 16, hSync: 62, hBack: 60 },
    });
  });
});
