import { MAX_OCCURRENCES, RULES } from '@hdmi-lab/analyzer';
import { controlCharacter, TERC4_SYMBOLS, TERC4_VALUES } from '@hdmi-lab/tmds';
import { describe, expect, it } from 'vitest';
import { analyzeWords, rulesOf, sinkOf, TINY, wireOf } from './simulate.fixture';

const entryOf = (sink, name) => sink.checklist.find(({ rule }) => rule === name);

describe('the checklist', () => {
  it('has every rule: passed with its count, failed, waived, or not checked with why', () => {
    const faults = [{ type: 'wrong-parity' }, { type: 'short-control' }];
    const sink = sinkOf({ faults, sink: { waive: ['audio.parity'] } });
    expect(sink.checklist.map(({ rule }) => rule)).toEqual(Object.keys(RULES));
    const packets = Object.values(sink.packetCounts).reduce((sum, count) => sum + count, 0);
    expect(
      ['packet.bch', 'control.too-short', 'audio.parity', 'edid.mode'].map((rule) => entryOf(sink, rule)),
    ).toMatchObject([
      { status: 'passed', checked: packets },
      { status: 'failed' },
      { status: 'waived' },
      { status: 'not-checked', checked: 0, reason: "it needs a display's EDID" },
    ]);
  });

  it('passes no rule of packets on DVI', () => {
    const { checklist } = sinkOf({ source: { mode: 'dvi' } });
    const ofPackets = checklist.filter(({ rule }) => /^(packet|infoframe|gcp|acr|audio|island|guard)\./.test(rule));
    expect(new Set(ofPackets.map(({ status }) => status))).toEqual(new Set(['not-checked']));
  });
});

describe('a capture of deep color that starts in the vertical blanking', () => {
  it.each([
    ['lines that are no whole groups', { ...TINY, hBack: 63, vBack: 6 }],
    ['interlaced fields', { ...TINY, hBack: 66, vBack: 6, interlaced: true }],
  ])('of %s breaks no rule, and shows only frames that were sent', (_, mode) => {
    const { words, periods, report } = wireOf({ frames: 6, audio: false, video: { mode, depth: 10 } });
    const [{ tmdsClockHz: clockHz, frames: sent }] = report.sinks;
    const lines = periods.filter(({ period }) => period === 'pixels');
    const firstLines = lines.filter(({ start }, index) => index > 0 && start - lines[index - 1].start > 1000);
    const counts = new Set();
    // The blanking has 11 lines of about 380 characters, of which the fourth starts the VSYNC.
    for (const { start } of firstLines.slice(0, 4))
      for (const back of [3800, 2800, 2500]) {
        const sink = analyzeWords(words.slice(start - back), { clockHz });
        expect(rulesOf(sink)).toEqual([]);
        expect(sink.frames.map(({ crc32 }) => crc32)).toEqual(sent.slice(-sink.frameCount).map(({ crc32 }) => crc32));
        counts.add(`${start} ${sink.frameCount}`);
      }
    // Some start has cost a frame that an earlier one in the same blanking kept.
    expect(counts.size).toBeGreaterThan(4);
  });

  it('still has one longer line found in its first field', () => {
    const { words, periods } = wireOf({ frames: 1, audio: false, video: { depth: 10 } });
    const lines = periods.filter(({ period }) => period === 'pixels').slice(-TINY.vActive);
    const { end } = lines[12];
    const longer = Uint32Array.from([...words.subarray(lines[0].start - 2500, end + 1), ...words.subarray(end)]);
    expect(rulesOf(analyzeWords(longer, { clockHz: 33.75e6, partial: true }))).toContain('timing.unstable');
  });
});

describe('a partial capture', () => {
  const { words } = wireOf({});

  it('passes if something was checked, and not otherwise', () => {
    const verdictOf = (window) => analyzeWords(window, { partial: true }).verdict;
    const dead = [new Uint32Array(4096), new Uint32Array(4096).fill(controlCharacter(3, 0))];
    expect([words.subarray(10_000, 11_024), ...dead].map(verdictOf)).toEqual(['pass', 'fail', 'fail']);
  });

  it('counts a fault that comes before its first sound packet', () => {
    const { words, periods } = wireOf({
      faults: [{ type: 'short-control', at: { frame: 1, line: 7 }, for: { lines: 1 } }],
    });
    const short = periods.find(({ period }, at) => period === 'preamble' && periods[at - 1].period === 'pixels');
    const sink = analyzeWords(words.subarray(short.start - 50, short.start + 250), { partial: true });
    expect([sink.verdict, rulesOf(sink)]).toEqual(['fail', ['control.too-short']]);
  });
});

describe('positions', () => {
  it('give the frame and line of the character, whenever the rule was judged', () => {
    const faults = [{ type: 'short-control' }, { type: 'shift-syncs', vPixels: 3 }, { type: 'offset-binary' }];
    const sink = sinkOf({ frames: 20, faults, source: { info_avi: { VIC: 4 } } });
    const places = sink.findings.flatMap(({ occurrences }) => occurrences);
    expect([sink.findings.length >= 4, sink.findings.find(({ count }) => count > 99).occurrences.length]).toEqual([
      true,
      MAX_OCCURRENCES,
    ]);
    for (const { character, frame, line } of places) {
      expect(frame).toBe(sink.frames.findLastIndex((seen) => seen.character <= character));
      // A line of 300 starts with HSYNC, 124 before its first pixel.
      const lines = frame < 0 ? line : Math.floor((character - sink.frames[frame].character + 124) / 300);
      expect(line).toBe(frame < 0 || frame === 19 ? lines : Math.min(39, lines));
    }
  });
});

describe('one mistake in the sync bits of islands', () => {
  it.each([
    ['inverted', (syncs) => syncs ^ 3],
    ['exchanged', (syncs) => (syncs >> 1) | ((syncs & 1) << 1)],
    ['held high', () => 3],
    ['held low', () => 0],
  ])('is named first when they are %s', (_, change) => {
    const { words, periods } = wireOf({});
    for (const { start, end } of periods.filter(({ period }) => period === 'packet' || period === 'island-guard')) {
      for (let at = start; at < end; at++) {
        const nibble = TERC4_VALUES[words[at] & 0x3ff];
        words[at] = (words[at] & ~0x3ff) | TERC4_SYMBOLS[(nibble & 12) | change(nibble & 3)];
      }
    }
    const [cause, ...rest] = analyzeWords(words).findings;
    expect([cause.rule, rest.filter(({ consequenceOf }) => consequenceOf !== cause.rule)]).toEqual([
      'island.sync-bits',
      [],
    ]);
  });
});

describe('without a stated clock', () => {
  const scenario = { frames: 1, video: { mode: '720x480p59.94', pattern: 'bars' } };

  it('the VIC gives the rate, against which N and CTS are judged, and the VIC is not', () => {
    const faults = [{ type: 'wrong-acr', cts: 25_200 }];
    const sink = analyzeWords(wireOf({ ...scenario, faults }).words, { clockHz: 0 });
    expect([sink.tmdsClockHz, sink.inferredRate.from, entryOf(sink, 'link.too-slow').status]).toEqual([
      27e6,
      'vic',
      'not-checked',
    ]);
    expect(sink.findings.find(({ rule }) => rule === 'audio.rate-mismatch').measured).toContain('N/CTS 51429 Hz');
  });

  it('a wrong VIC does not set the rate', () => {
    const sink = analyzeWords(wireOf({ ...scenario, source: { info_avi: { VIC: 4, M: 2 } } }).words, { clockHz: 0 });
    expect([sink.inferredRate.from, rulesOf(sink)]).toEqual(['raster', ['timing.vic-mismatch']]);
  });
});
