import { RULES } from '@hdmi-lab/analyzer';
import { controlCharacter, TERC4_SYMBOLS, TERC4_VALUES, VIDEO_GUARD } from '@hdmi-lab/tmds';
import { describe, expect, it } from 'vitest';
import { rasterWords, SMALL } from './raster.fixture';
import { analyzeWords, rulesOf, sinkOf, TINY, wireOf } from './simulate.fixture';

const LATER = { frame: 1, line: 10 };
const withFault =
  (fault, scenario = {}) =>
  () =>
    sinkOf({ frames: 8, ...scenario, faults: [fault] });
const withSource =
  (source, scenario = {}) =>
  () =>
    sinkOf({ ...scenario, source });
const withPacket = (packet) => withSource({ packets: [packet] });

/** Analyzes a sound stream after `edit` has changed it. `nth` finds a period well after the start. */
const edited =
  (edit, scenario = {}, options = {}) =>
  () => {
    const { words, periods } = wireOf({ audio: false, ...scenario });
    const nth = (period, index = 50) =>
      periods.filter((candidate) => candidate.period === period && candidate.type === 0)[index];
    return analyzeWords(edit(words, nth, periods) ?? words, options);
  };
const idle = controlCharacter(0, 0);
const without = (words, from, to) => Uint32Array.from([...words.subarray(0, from), ...words.subarray(to)]);

const exceeding = (edid, scenario) => () => sinkOf({ ...scenario, sink: { edid } });
const repaired = (rule) =>
  edited(
    () => undefined,
    {},
    { repairs: [{ rule, severity: 'warning', measured: 'this', expected: 'that' }], repairsAreErrors: true },
  );
const drawn = (timing, options) => () => analyzeWords(rasterWords({ ...SMALL, ...timing }, options));
const captured =
  (scenario, options = {}) =>
  () =>
    analyzeWords(wireOf(scenario).words, options);
/** Sends these sample packets in place of sound. */
const withSamples = (header, body = []) =>
  withSource({ packets: Array(20).fill({ header: [0x02, ...header], body }) }, { audio: false, frames: 20 });
const SCRAMBLED = { source: { scrambling: 'on' } };
const COMPRESSED = { frames: 90, audio: { format: 'compressed', sampleRate: 192_000 } };
/** These are raised from the pins, where the capture analysis's tests provoke each. */
const PIN_RULES =
  /^(ddc.(timing|protocol|no-answer)|scdc.(not-offered|read-only)|hdcp.exchange|cec.signal-free|arc.coding)$/;
const PLAYERS = ['a', 'b', 'c', 'd'];

const PROVOCATIONS = {
  'link.no-lock': withFault({ type: 'stuck-lane' }),
  'link.lock-lost': withFault({ type: 'lock-loss', at: LATER }),
  'link.too-fast': edited(() => undefined, {}, { clockHz: 742.5e6 }),
  'symbol.invalid': withFault({ type: 'bit-flip', period: 'control', bit: 3, at: LATER }),
  'video.disparity': withFault({ type: 'ignore-disparity', style: 'non-canonical' }),
  'video.unbalanced': withFault({ type: 'ignore-disparity' }, { video: { pattern: 'checkerboard' } }),
  'lane.inverted': withFault({ type: 'invert-lane', lane: 0 }),
  'lane.order': repaired('lane.order'),
  'lane.bit-order': repaired('lane.bit-order'),
  'lane.skew': repaired('lane.skew'),
  'control.too-short': withFault({ type: 'short-control', characters: 11 }),
  'control.illegal-ctl': withFault({ type: 'syncs-on-all-lanes' }, { source: { mode: 'dvi' } }),
  'control.no-extended': edited(
    // Lines with 30 characters of blanking, and nothing else, for a tenth of a second at 1 MHz.
    (words, nth) => Uint32Array.from({ length: 100_000 }, (_, at) => words[nth('pixels', 10).start + (at % 190)]),
    { video: { mode: { ...TINY, hFront: 6, hSync: 12, hBack: 12 } } },
    { clockHz: 1e6 },
  ),
  'preamble.length': edited((words, nth) => void (words[nth('preamble').start] = words[nth('preamble').start - 1])),
  'dvi.hdmi-stream': () => sinkOf({ sink: { mode: 'dvi' } }),
  'preamble.missing': withFault({ type: 'missing-preamble', at: LATER, for: { lines: 2 } }),
  'guard.missing': withFault({ type: 'missing-guard', of: 'island' }),
  'guard.wrong': withFault({ type: 'bit-flip', period: 'guard', at: LATER }),
  'video.empty-period': edited((words, nth) => void words.fill(idle, nth('pixels').start, nth('pixels').end)),
  'island.length': edited((words, nth) => without(words, nth('packet').start, nth('packet').end)),
  'island.first-flag': edited((words, nth) => void (words[nth('packet').start] = words[nth('packet').start + 1])),
  'timing.unstable': edited((words, nth) => without(words, nth('pixels').end, nth('pixels').end + 1), {
    source: { mode: 'dvi' },
  }),
  'sync.missing': edited((words, nth) => void words.fill(idle, nth('pixels').end, nth('pixels', 51).start), {
    source: { mode: 'dvi' },
  }),
  'sync.vsync-alignment': withFault({ type: 'shift-syncs', vPixels: 1 }),
  'sync.exchanged': drawn({}, { control: (h, v) => controlCharacter(v | (h << 1), 0) }),
  'sync.wrong-lane': withFault({ type: 'syncs-on-all-lanes' }, { source: { mode: 'dvi' } }),
  'island.sync-bits': edited((words, nth) => {
    for (let at = nth('packet').start; at < nth('packet').end; at++)
      words[at] = (words[at] & ~0x3ff) | TERC4_SYMBOLS[TERC4_VALUES[words[at] & 0x3ff] ^ 2];
  }),
  'timing.implausible': drawn({}, { control: (h) => controlCharacter(3 * h, 0) }),
  'timing.nonstandard': drawn({ hActive: 640, vActive: 350 }, { frames: 1 }),
  'dvi.second-link': () => {
    const { words, secondLink } = wireOf({ source: { mode: 'dvi', dualLink: true } });
    return analyzeWords(words, { secondLink: secondLink.map((word) => word ^ (0x3ff << 10)) });
  },
  'dvi.guard-band': drawn({}, { guard: true }),
  'video.range': withSource({ info_avi: { Q: 1 } }, { video: { pattern: 'ramps' } }),
  'video.repetition': withSource({ info_avi: { PR: 1 } }),
  'gcp.muted': captured({ source: { avmute: [{ frame: 0, frames: 5 }] } }),
  'link.too-slow': captured({}, { clockHz: 13.5e6 }),
  'packet.reserved-value': withPacket({ type: 'acp', fields: { acpType: 9 } }),
  'infoframe.format-conflict': withSource({ info_avi: { Y: 1 } }, { video: { depth: 12 } }),
  'gcp.default-phase': withSource(
    { packets: [{ type: 'gcp', fields: { CD: 6, PP: 1, defaultPhase: 1 } }] },
    { video: { depth: 12 } },
  ),
  'audio.allocation': withSource({ audio_info_ai: { CC: 7, CA: 0x13 } }, { audio: { channels: 6 } }),
  'audio.validity': withSamples([0x01, 0x00], [0, 0, 0, 0, 0, 0, 0x99]),
  'audio.flat': withSamples([0x01, 0x01]),
  'audio.block-start': withSamples([0x01, 0x40]),
  'audio.channel-status': withSource(
    {
      packets: [0x10, ...Array(11).fill(0)].map((starts) => ({
        header: [0x02, 0x0f, starts],
        body: [0, 0, 0, 0, 0, 0, 0xcc],
      })),
    },
    { audio: false },
  ),
  'audio.missing': withFault(
    { type: 'drop-packet', packet: 'audioSample', at: { character: 0 }, for: { frames: 99 } },
    { frames: 12 },
  ),
  'timing.vic-mismatch': withSource({ info_avi: { VIC: 4 } }),
  'packet.bch': withFault({ type: 'bad-bch', block: 'header', bits: 3, at: LATER }),
  'packet.corrected': withFault({ type: 'bad-bch', at: LATER }, { sink: { bchCorrection: true } }),
  'packet.unknown-type': withPacket({ header: [0x42, 0, 0] }),
  'packet.reserved-bits': withPacket({ header: [0x06, 1, 0] }),
  'infoframe.checksum': withFault({ type: 'bad-checksum', packet: 'vsi' }),
  'infoframe.header': withFault({
    type: 'corrupt-packet',
    packet: 'avi',
    byte: -2,
    xor: 3,
    keepChecksum: true,
    at: LATER,
  }),
  'infoframe.missing': withSource({ audio_info_ai: 'off' }, { frames: 6 }),
  'infoframe.avi-fields': withSource({ info_avi: { Y: 4 } }),
  'infoframe.audio-pcm-fields': withSource({ audio_info_ai: { CT: 1 } }),
  'infoframe.audio-channels': withSource({ audio_info_ai: { CA: 0x0b } }),
  'gcp.fields': withPacket({ type: 'gcp', fields: { setAvmute: 1, clearAvmute: 1 } }),
  'gcp.mute-window': withPacket({ type: 'gcp', fields: { clearAvmute: 1 }, at: { frame: 1, line: 39 } }),
  'gcp.missing': withFault({ type: 'drop-packet', packet: 'gcp', at: LATER }, { video: { depth: 12 } }),
  'gcp.packing-phase': withFault({ type: 'wrong-packing-phase', at: LATER }, { video: { depth: 12 } }),
  'audio.parity': withFault({ type: 'wrong-parity', at: LATER }),
  'audio.block-length': withFault({ type: 'drop-packet', packet: 'audioSample', at: LATER }, { frames: 12 }),
  'audio.layout': withSource({ audio_info_ai: { CC: 5, CA: 0x0b } }),
  'audio.offset-binary': withFault({ type: 'offset-binary' }, { frames: 20 }),
  'acr.subpackets-differ': withFault({ type: 'corrupt-packet', packet: 'acr', byte: 27, at: LATER }),
  'acr.missing': withFault(
    { type: 'drop-packet', packet: 'acr', at: { character: 0 }, for: { frames: 99 } },
    { frames: 20 },
  ),
  'acr.n-range': () => sinkOf({ frames: 8, audio: { n: 2048 } }),
  'acr.rate': withFault(
    { type: 'drop-packet', packet: 'acr', at: { character: 0 }, for: { frames: 99 } },
    { frames: 20 },
  ),
  'audio.rate-mismatch': withFault({ type: 'audio-clock', offsetPpm: -81_250 }, { frames: 30 }),
  'audio.clock-drift': withFault({ type: 'audio-clock', driftPpmPerSecond: 100_000 }, { frames: 300 }),
  'edid.hdmi': exceeding('dvi-monitor', {}),
  'edid.mode': exceeding('tv-720p', {}),
  'edid.tmds-clock': exceeding('tv-720p', { video: { mode: { ...TINY, pixelClockHz: 80e6 } } }),
  'edid.format': exceeding('pass-through', { video: { format: 'ycbcr422' } }),
  'edid.depth': exceeding('tv-720p', { video: { depth: 10 } }),
  'edid.audio': exceeding('tv-720p', { frames: 8, audio: { sampleRate: 96_000 } }),
  'edid.scrambling': exceeding('tv-4k', SCRAMBLED),
  'edid.stereo': exceeding('tv-4k', { video: { stereo: 'top-and-bottom' } }),
  'edid.hdr': exceeding('tv-4k', { source: { hdr: 'hlg' } }),
  'scrambling.required': edited(() => undefined, {}, { clockHz: 594e6 }),
  'scrambling.run-count': withFault({ type: 'missing-unscrambled-run' }, SCRAMBLED),
  'scrambling.run-length': withFault({ type: 'short-unscrambled-run' }, SCRAMBLED),
  'scrambling.run-lanes': edited((words, _nth, periods) => {
    const { start } = periods.filter(({ period, type }) => period === 'control' && type === 1)[1];
    words[start] = (words[start] & 0xfffff) | (words[start - 1] & ~0xfffff);
  }, SCRAMBLED),
  'scrambling.seeds': withFault({ type: 'wrong-seeds' }, SCRAMBLED),
  'scrambling.keys': edited(
    (words, nth) => without(words, nth('pixels').start + 5, nth('pixels').start + 6),
    SCRAMBLED,
  ),
  'scdc.scrambling': withFault({ type: 'scdc-not-written' }, SCRAMBLED),
  'scdc.clock-ratio': withFault({ type: 'scdc-wrong-config', xor: 2 }),
  'infoframe.hdr-fields': withSource({ hdr: { maxFall: 2000 } }),
  'infoframe.vendor-fields': withSource({ hfVsif: { valid3d: 1 } }),
  'infoframe.one-bit-rate': withSource({ audio_info_ai: { SF: 0 } }, { audio: { format: 'one-bit' } }),
  'audio.pcm-flag': withFault({ type: 'wrong-pcm-flag' }, COMPRESSED),
  'audio.burst-period': withFault({ type: 'drop-packet', packet: 'audioSample', at: { frame: 9 } }, COMPRESSED),
  'audio.burst-length': () => {
    const file = new Uint8Array(Uint16Array.of(0xf872, 0x4e1f, 0x15, 0xfff0).buffer);
    return sinkOf({ audio: { pattern: 'a.spdif' } }, { files: { 'a.spdif': file } });
  },
  'hdcp.window': withFault({ type: 'hdcp', windowAt: 540 }),
  'hdcp.keep-out': edited(
    (words, _nth, periods) => {
      const signal = words.findIndex((word) => (word & 0x3ff) === 0x2ab) + 512;
      const island =
        periods.find(({ period, type, start }) => period === 'packet' && type === 0 && start > signal - 512).start - 10;
      words.fill(controlCharacter(2, 0b1001), signal, signal + 16).copyWithin(signal + 30, island, island + 44);
    },
    { video: { mode: { ...TINY, vSync: 4 } } },
  ),
  'ddc.unreadable': withFault({ type: 'ddc-corrupt' }, { sink: { edid: 'tv-720p' } }),
  'hpd.too-short': withFault({ type: 'hpd-short' }, { events: [{ type: 'reset', node: 'rx', at: LATER }] }),
  'hpd.bounce': withFault({ type: 'hpd-bounce' }),
  'cec.bit-timing': withFault({ type: 'cec-timing', jitterUs: 300 }, { cec: {} }),
  'cec.collision': withFault({ type: 'cec-collision', count: 1 }, { cec: {} }),
  'cec.undelivered': withFault({ type: 'cec-collision' }, { cec: {} }),
  'cec.address': exceeding('dvi-monitor', { cec: {} }),
  'cec.unregistered': () =>
    sinkOf({
      nodes: {
        ...Object.fromEntries(PLAYERS.map((name) => [name, { type: 'source' }])),
        hub: { type: 'switch' },
        tv: { type: 'sink' },
      },
      links: [...PLAYERS.map((from) => ({ from, to: 'hub' })), { from: 'hub', to: 'tv' }],
      cec: {},
    }),
};

describe('the analyzer', () => {
  it.each(Object.keys(RULES).filter((rule) => !PIN_RULES.test(rule)))('raises %s when provoked', (rule) => {
    const finding = PROVOCATIONS[rule]().findings.find((candidate) => candidate.rule === rule);
    expect(finding).toMatchObject({
      severity: RULES[rule].severity,
      count: expect.any(Number),
      message: expect.not.stringMatching(/undefined|NaN/),
    });
  });

  it('says where a rule first broke, and goes on to find the others', () => {
    const faults = [
      { type: 'short-control', at: { frame: 2, line: 7 } },
      { type: 'wrong-parity', at: { frame: 3 } },
    ];
    const { findings } = sinkOf({ faults });
    expect(findings.map(({ rule, first }) => [rule, first.frame])).toEqual([
      ['control.too-short', 2],
      ['audio.parity', 3],
    ]);
    expect(findings[0]).toMatchObject({
      first: { line: 7 },
      measured: '8 characters before a data island',
      expected: 'at least 12',
    });
  });

  it.each([
    [
      'HSYNC',
      367,
      2,
      { hActive: 58, hFront: 8, hSync: 16, hBack: 98, vActive: 4, vFront: 2, vBack: 8, interlaced: true },
    ],
    ['VSYNC', 584, 8, { hActive: 60, hFront: 10, hSync: 64, hBack: 58, vActive: 10, vFront: 5, vBack: 1 }],
  ])('lets an island that lasts a line start and end with true edges of %s', (_, seed, channels, timing) => {
    const video = { mode: { ...timing, vSync: 1, pixelClockHz: 25e6 }, format: 'ycbcr444', pattern: 'bars' };
    expect(rulesOf(sinkOf({ seed, frames: 20, video, audio: { channels, sampleRate: 192_000 } }))).toEqual([]);
  });

  it('tells a balanced stream that is not canonical from an unbalanced one', () => {
    const rulesWith = (style) =>
      rulesOf(sinkOf({ video: { pattern: 'bars' }, faults: [{ type: 'ignore-disparity', style }] })).sort();
    expect([rulesWith('non-canonical'), rulesWith('unbalanced')]).toEqual([
      ['video.disparity'],
      ['video.disparity', 'video.unbalanced'],
    ]);
  });

  it('does not blame a damaged packet for its content', () => {
    expect(rulesOf(withFault({ type: 'bad-bch', bits: 5, at: LATER, for: { frames: 3 } })())).toEqual(['packet.bch']);
  });

  it('lists a waived rule, and passes', () => {
    const sink = withFault({ type: 'wrong-parity' }, { sink: { waive: ['audio.parity'] } })();
    expect([sink.verdict, sink.findings[0].waived]).toEqual(['pass', true]);
  });

  it.each([
    {},
    { video: { depth: 10 } },
    { source: { mode: 'dvi' } },
    { video: { mode: { ...TINY, interlaced: true } } },
  ])('blames nothing on the cut ends of a capture of %j', (scenario) => {
    const { words, report } = wireOf({ frames: 5, ...scenario });
    const sent = report.sinks[0].frames.map(({ crc32 }) => crc32);
    for (let cut = 7000; cut < 40_000; cut += 331) {
      const sink = analyzeWords(words.subarray(cut, words.length - cut / 2), { clockHz: report.sinks[0].tmdsClockHz });
      expect(sink.findings, `cut at ${cut}`).toEqual([]);
      expect(sent.join(), `cut at ${cut}`).toContain(sink.frames.map(({ crc32 }) => crc32).join());
    }
  });

  it('blames nothing on what reset leaves behind', () => {
    const leftovers = [
      ...Array(9000).fill(0),
      ...Array(9).fill(idle),
      0x100,
      idle,
      ...Array(5).fill(VIDEO_GUARD),
      ...Array(40).fill(controlCharacter(3, 15)),
    ];
    const sink = analyzeWords(Uint32Array.from([...leftovers, ...wireOf({}).words]));
    expect([sink.findings, sink.frames.length]).toEqual([[], 4]);
  });

  it('gives the lines and packets of a capture shorter than a frame, and does not pass it', () => {
    const sink = analyzeWords(wireOf({}).words.subarray(10_000, 11_024));
    expect(sink).toMatchObject({
      verdict: 'fail',
      reasons: [expect.stringMatching(/^no complete frame was found.*--partial/)],
      mode: 'hdmi',
      timing: { hActive: 160, vActive: null },
    });
    expect(sink.packetCounts.null + sink.packetCounts.audioSample).toBeGreaterThanOrEqual(3);
  });
});
