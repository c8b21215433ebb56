import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { board, chain, OTHER, runScenario, SMALL } from './sideband.fixture';

const AUTO = { frames: 2, video: { mode: 'auto' } };

describe('a sink with an EDID', () => {
  it('changes no digest, and flags each way in which a stream exceeds it', () => {
    const scenario = { frames: 2, video: { mode: '480p59.94' } };
    expect(runScenario({ ...scenario, sink: { edid: 'tv-480p' } })).toMatchObject({
      digest: runScenario(scenario).digest,
      rules: [],
    });
    const greedy = { frames: 2, video: { mode: '576p50', depth: 12, format: 'ycbcr444' }, audio: { channels: 6 } };
    const { verdict, rules } = runScenario({ ...greedy, sink: { edid: 'dvi-monitor' } });
    expect([verdict, rules]).toEqual(['fail', ['edid.audio', 'edid.depth', 'edid.format', 'edid.hdmi', 'edid.mode']]);
  });

  it('gets the best that it lists from mode: auto, and that the blanking has room for', () => {
    const { verdict, outputs, sinks } = runScenario({
      ...AUTO,
      video: { mode: 'auto', maxTmdsClockMHz: 30 },
      sink: { edid: 'av-receiver' },
    });
    expect(outputs).toMatchObject([{ mode: '720x576p50', depth: 8, audio: { channels: 8, sampleRate: 88_200 } }]);
    expect(outputs[0].reasons.join()).toMatch(/not 8 channels .* at 192 kHz: .*packets a line/);
    expect([verdict, sinks[0].timing?.vActive, sinks[0].audio?.channels]).toEqual(['pass', 576, 8]);
  });

  it('gets 640x480 as DVI when DDC fails, and the report says why', () => {
    const { sinks, outputs, faults, rules } = runScenario({
      ...AUTO,
      sink: { edid: 'tv-1080p' },
      faults: [{ type: 'ddc-nak' }, { type: 'skew', lane: 1, bits: 3 }],
    });
    expect([sinks[0].mode, sinks[0].timing?.hActive, rules]).toEqual(['dvi', 640, ['ddc.unreadable']]);
    expect(outputs[0].reasons.join()).toMatch(/no acknowledgment.*no readable EDID/);
    expect(faults).toMatchObject([
      { type: 'skew', index: 1, fired: true },
      { type: 'ddc-nak', index: 0, hits: 4 },
    ]);
  });
});

describe('events', () => {
  it('do not excuse a wrong pixel in the last frame before a stop', () => {
    const withFaults = (faults) =>
      runScenario({
        frames: 4,
        audio: false,
        video: { mode: { hActive: 64, vActive: 16, vFront: 1, vSync: 2, vBack: 2 } },
        sink: { edid: 'av-receiver', waive: ['edid.mode'] },
        events: [
          { type: 'unplug', at: { frame: 2 } },
          { type: 'replug', afterMs: 200 },
        ],
        faults,
      });
    expect(withFaults([]).verdict).toBe('pass');
    const { verdict, sinks } = withFaults([{ type: 'bit-flip', lane: 1, bit: 3, at: { frame: 1, line: 5, pixel: 9 } }]);
    expect([verdict, sinks[0].check?.frames.mismatches]).toMatchObject([
      'fail',
      [{ frame: 1, firstBadLine: 5, lanes: [1] }],
    ]);
  });

  it('give the time to picture and to sound', () => {
    const { events, sinks, verdict } = runScenario({
      frames: 3,
      video: { mode: '480p59.94' },
      sink: { edid: 'tv-480p' },
      events: [
        { type: 'unplug', at: { frame: 1, line: 100 } },
        { type: 'replug', afterMs: 300 },
      ],
    });
    // HPD, debounce and two blocks at 100 kHz; then 18 lines to VSYNC, and 36 more and a sync and back porch to a pixel.
    const [readyMs, lineMs] = [1 + 20 + 23.64, 858 / 27_000];
    expect(events[2].sinks[0].pictureMs).toBeCloseTo(readyMs + 54 * lineMs + 122 / 27_000, 2);
    expect(events[2].sinks[0].soundMs).toBeCloseTo(readyMs + 18.7 * lineMs, 1);
    expect(events[1].sinks[0].pictureMs).toBeCloseTo(events[2].sinks[0].pictureMs! + 300, 2);
    expect([verdict, sinks[0].lock.losses, sinks[0].frames.map(({ frame }) => frame)]).toEqual(['pass', 1, [0, 2, 3]]);
  });

  const swap = {
    ...AUTO,
    sink: { edid: 'tv-720p' },
    events: [{ type: 'new-edid', edid: 'tv-480p', at: { frame: 1 } }],
  };

  it('make the source follow a new EDID, unless the HPD pulse is too short to notice', () => {
    expect(runScenario(swap)).toMatchObject({
      rules: [],
      outputs: [{ mode: '1280x720p60' }, { mode: '720x480p59.94' }],
    });
    const missed = runScenario({ ...swap, frames: 5, faults: [{ type: 'hpd-short' }] });
    expect(missed).toMatchObject({
      verdict: 'fail',
      rules: ['hpd.too-short', 'edid.mode'],
      events: [{}, { interrupted: false }],
    });
    expect(missed.faults).toMatchObject([{ fired: true, effects: [{ effect: 'hpd.too-short, edid.mode' }] }]);
  });

  it('excuse no fault in the frames after them', () => {
    const { sinks } = runScenario({
      video: { mode: SMALL },
      events: [{ type: 'mode-change', mode: OTHER, at: { frame: 3 } }],
      faults: [{ type: 'bit-flip', lane: 1, at: { frame: 3, line: 0, pixel: 5 } }],
    });
    expect(sinks[0].check?.frames).toMatchObject({
      matched: 7,
      mismatches: [{ frame: 3, firstBadLine: 0, lanes: [1] }],
    });
  });

  it('pass in any order, through any chain, with one digest for every batch size', () => {
    const video = fc.record({
      mode: fc.constantFrom(
        SMALL,
        OTHER,
        { ...OTHER, interlaced: true, hBack: 71, vSyncPolarity: '-' },
        { ...SMALL, repetition: 2 },
      ),
      depth: fc.constantFrom(8, 10, 12),
      format: fc.constantFrom('rgb', 'ycbcr422'),
    });
    const afterMs = fc.integer({ min: 1, max: 40_000 }).map((us) => us / 1000);
    const step = fc.oneof(
      fc.tuple(video, afterMs).map(([change, afterMs]) => [{ type: 'mode-change', ...change, afterMs }]),
      fc.tuple(afterMs, afterMs).map(([a, b]) => [
        { type: 'unplug', afterMs: a },
        { type: 'replug', afterMs: b },
      ]),
      fc.tuple(fc.constantFrom('n0', 'n1'), afterMs).map(([node, afterMs]) => [{ type: 'reset', node, afterMs }]),
    );
    const middle = fc.constantFrom([], [{ type: 'repeater' }], [board({ clockOffsetPpm: 3000, watchdogMs: 30 })]);
    fc.assert(
      fc.property(
        video,
        fc.array(step, { maxLength: 4 }),
        middle,
        fc.integer({ min: 300, max: 9000 }),
        (video, steps, middle, batch) => {
          const isRepeated = middle[0]?.type === 'repeater';
          const events = steps
            .flat()
            .map((event) => (isRepeated && 'node' in event ? { ...event, node: 'n0' } : event));
          const scenario = { video, events, ...chain(...middle) };
          const report = runScenario(scenario);
          expect([report.reason, report.rules.filter((rule) => !rule.startsWith('edid.'))]).toEqual([
            expect.stringContaining('no rule was broken'),
            [],
          ]);
          expect(runScenario(scenario, {}, batch)).toEqual(report);
        },
      ),
      { numRuns: 20 },
    );
  });

  it('leave the first interlaced deep-color frame whole behind a repeater', () => {
    const events = [{ type: 'reset', at: { frame: 1 } }];
    const scenario = { frames: 2, video: { mode: '480i60', depth: 10 }, events, ...chain({ type: 'repeater' }) };
    expect(runScenario(scenario).reason).toMatch(/^6 frames matched/);
  });

  it.each([
    [[{ type: 'replug', atMs: 1 }], 'events.0.type: The cable is already in'],
    [[{ type: 'reset' }], 'Give one of at, atMs and afterMs'],
    [
      [
        { type: 'reset', atMs: 9 },
        { type: 'reset', atMs: 8 },
      ],
      'events.1: This is before',
    ],
    [
      [
        { type: 'unplug', atMs: 60 },
        { type: 'replug', at: { frame: 900 } },
      ],
      'use afterMs',
    ],
    [[{ type: 'unplug', atMs: 0 }], 'never sends'],
    [[{ type: 'unplug', atMs: 60, node: 'rx' }], 'Allowed: tx'],
    [[{ type: 'mode-change', atMs: 60, mode: '1080p61' }], 'events.0: There is no mode'],
    [[{ type: 'new-edid', atMs: 60, edid: 'x.bin' }], 'events.0.edid: x.bin did not come'],
    [[{ type: 'new-edid', atMs: 60, edid: 'tv-1080' }], 'Did you mean "tv-1080p"?'],
  ])('are refused when they make no sense: %#', (events, message) => {
    expect(() => runScenario({ video: { mode: SMALL }, events })).toThrow(message);
  });
});

describe('CEC in a topology', () => {
  const home = {
    frames: 200,
    video: { mode: SMALL },
    nodes: { a: { type: 'source' }, b: { type: 'source' }, hub: { type: 'switch' }, tv: { type: 'sink' } },
    links: [
      { from: 'a', to: 'hub' },
      { from: 'b', to: 'hub' },
      { from: 'hub', to: 'tv' },
    ],
    cec: { devices: { tv: { power: 'standby' } }, actions: [{ type: 'one-touch-play', device: 'b' }] },
  };

  it('routes the TMDS switch, a little after Active Source', () => {
    const { cec, sinks, verdict } = runScenario(home);
    expect([verdict, cec?.onScreen, cec?.devices[3].physicalAddress]).toEqual(['pass', 'b', '1.2.0.0']);
    // Two frames of 2 and 4 blocks, each after 7 idle bit periods, and 10 ms to react.
    const switchUs = 2 * (7 * 2400 + 4500) + 6 * 24_000 + 10_000;
    expect(sinks[0].lock.events.find(({ cause }) => cause === 'in-lock-low')?.character).toBe(switchUs * 25);
  });

  it('fails the run when bad timing keeps a message from the TV', () => {
    const links = [...home.links.slice(0, 2), { ...home.links[2], faults: [{ type: 'cec-timing', scale: 1.2 }] }];
    const { cec, verdict, rules, faults } = runScenario({ ...home, frames: 2, links });
    expect([verdict, cec?.onScreen, faults[0].fired]).toEqual(['fail', null, true]);
    expect(rules).toEqual(expect.arrayContaining(['cec.bit-timing', 'cec.undelivered']));
    expect(() => runScenario({ faults: [{ type: 'cec-collision' }] })).toThrow('needs a `cec` section');
  });
});
