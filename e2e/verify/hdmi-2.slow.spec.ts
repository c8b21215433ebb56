// HDMI 2.0, the formats of sound and the slow pins, through verify. Inputs switch the bugs in, so each design is built once.
import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../lab/cli.fixture';
import { verify } from './verify.fixture';

const { scenarioFile } = createWorkspace();
const RASTER = { hActive: 160, hFront: 16, hSync: 60, hBack: 64, vActive: 30, vFront: 3, vSync: 2, vBack: 5 };
const FAST = { video: { mode: { ...RASTER, pixelClockHz: 371.25e6 } } };
const SCRAMBLED = { source: { scrambling: 'on' } };
const BUGS = ['', 'not-told', 'not-scrambled', 'no-ratio-bit', 'full-rate-clock', 'one-seed', 'short-run'];
BUGS.push(
  'early-scrambling',
  'false-hdcp',
  'wrong-pcm-flag',
  'swapped-pairs',
  'reversed-bits',
  'lost-word',
  'told-once',
);
let scenarios = 0;

/** `set` has the inputs to hold, with `bug` by its name. */
function run(top, { set: { bug, ...set } = {}, design = {}, ...scenario }) {
  const sources = top === 'hdmi_2' ? ['examples/rtl/hdmi-2'] : ['examples/rtl/hdmi-2', 'e2e/verify/hdmi-2'];
  const binding = { set: { ...set, ...(bug && { bug: BUGS.indexOf(bug) }) } };
  const written = { video: { mode: RASTER }, ...scenario, design: { top, startWithinMs: 4, ...binding, ...design } };
  return verify([...sources, '--scenario', scenarioFile(`scenario-${scenarios++}`, written)]);
}
const transmitter = (scenario) => run('hdmi_2', scenario);
const silent = (scenario) =>
  transmitter({ ...scenario, design: { audio: false, startWithinMs: 1.1, clocks: { clk_audio: 'off' } } });
const statusOf = ({ sink }, name) => sink.checklist.find(({ rule }) => rule === name).status;

describe('a transmitter of four symbols a clock', () => {
  it('is judged above 340 MHz from when it has told the display, and is held to that', async () => {
    const result = await silent({ ...FAST, set: { send_hdr: 1 } });
    const { outcome, sink, json, checked } = result;
    expect([outcome, checked('loop.pixels')]).toEqual(['0 pass', 2 * 160 * 30]);
    expect(sink).toMatchObject({ scrambled: true, tmdsClockHz: 371.25e6, scdc: { tmdsConfig: 3 } });
    expect(sink.infoFrames).toMatchObject({ hdr: { eotf: 2, maxCll: 1000, maxFall: 400 }, hfVsif: { version: 1 } });
    expect(json.device.found.join()).toMatch(/scrambled and TMDS_Config is 3 from 0\.5\d ms on/);
    const rules = ['scdc.scrambling', 'scdc.clock-ratio', 'scrambling.seeds', 'pins.clock', 'ddc.timing'];
    expect(rules.filter((rule) => statusOf(result, rule) !== 'passed')).toEqual([]);
  });

  it.each([
    ['not-told', SCRAMBLED, ['scdc.scrambling'], /scrambled, and the sink was not told/],
    ['not-scrambled', FAST, ['scrambling.required', 'scdc.scrambling'], /plain symbols at 371.25 MHz/],
    ['no-ratio-bit', FAST, ['scdc.clock-ratio'], /1\/10 at 371.25 MHz/],
    ['full-rate-clock', FAST, ['pins.clock'], /period is 10 bits; expected a period of 40/],
    ['one-seed', SCRAMBLED, ['scrambling.seeds'], /ffff, ffff, ffff/],
  ])('with the bug %s breaks its rules and no other', async (bug, scenario, rules, message) => {
    const { status, errors, messageOf } = await silent({ ...scenario, set: { bug } });
    expect([status, errors, messageOf(rules[0])]).toEqual([1, rules, expect.stringMatching(message)]);
  });

  it('is warned if it scrambles before it tells the display', async () => {
    const { outcome, messageOf } = await silent({ ...SCRAMBLED, set: { bug: 'early-scrambling' } });
    expect([outcome, messageOf('scdc.scrambling')]).toEqual([
      '0 pass',
      expect.stringMatching(/ms before the sink was told/),
    ]);
  });

  it('must tell the display again after a hot plug', async () => {
    const design = { ddc: { hotPlug: { atMs: 1, lowMs: 1 } } };
    const { outcome, warnings, json } = await transmitter({ ...SCRAMBLED, frames: 2, design });
    expect([outcome, warnings, json.pins.ddc.accessCount]).toEqual(['0 pass', [], 2]);
    const { errors } = await transmitter({ ...SCRAMBLED, frames: 2, design, set: { bug: 'told-once' } });
    expect(errors).toEqual(['scdc.scrambling']);
  });

  it('has an encrypted link checked but not compared, and may not only say that it is encrypted', async () => {
    const result = await transmitter({ ...SCRAMBLED, frames: 2, set: { send_hdcp: 1 } });
    expect([result.outcome, result.warnings, result.sink.encrypted]).toEqual(['0 pass', ['loop.encrypted'], true]);
    const statuses = ['loop.pixels', 'loop.audio', 'loop.timing', 'hdcp.window'].map((rule) => statusOf(result, rule));
    expect(statuses).toEqual(['not-checked', 'not-checked', 'passed', 'passed']);
    expect((await silent({ set: { send_hdcp: 1, bug: 'false-hdcp' } })).errors).toEqual(['loop.pixels']);
  });

  it('is given both eyes of the packed 4:2:0 frames that it announces', async () => {
    const mode = { ...RASTER, hActive: 320, hFront: 32, hSync: 120, hBack: 128, pixelClockHz: 54e6 };
    const { outcome, sink, checked } = await silent({
      video: { mode, format: 'ycbcr420' },
      set: { send_3d: 1, send_420: 1 },
    });
    expect([outcome, sink.stereo, sink.video.format, sink.tmdsClockHz]).toEqual([
      '0 pass',
      'frame-packing',
      'ycbcr420',
      54e6,
    ]);
    expect(checked('loop.pixels')).toBe(sink.frameCount * 160 * (30 + 10 + 30));
  });
});

describe("a transmitter's sound", () => {
  it('goes in as bursts of AC-3', async () => {
    const { outcome, sink, checked } = await transmitter({ audio: { format: 'compressed' } });
    expect([outcome, checked('loop.audio') > 2 * 1536]).toEqual(['0 pass', true]);
    expect(sink.audio.bitstream).toMatchObject({ format: 'ac-3', bursts: 1, bytes: 4 * 1536 - 16 });
  });

  it('is found to be one-bit audio, in words of 28 bits', async () => {
    const { outcome, sink, checked } = await transmitter({ frames: 2, set: { audio_one_bit: 1 } });
    expect([outcome, sink.audio.channels, sink.acr.n, checked('loop.audio') > 70]).toEqual(['0 pass', 8, 6272, true]);
  });

  it.each([
    ['wrong-pcm-flag', 'compressed', 'loop.audio-format', /says PCM; expected .* not PCM/],
    ['swapped-pairs', 'hbr', 'loop.audio', /1 sample lost/],
    ['reversed-bits', 'one-bit', 'loop.audio', /earliest of the 28 bits is the lowest/],
  ])('with the bug %s fails as %s', async (bug, format, rule, message) => {
    const { status, messageOf } = await transmitter({ frames: 2, audio: { format }, set: { bug } });
    expect([status, messageOf(rule)]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe('a player', () => {
  it('takes HBR on four lines of I2S, and is not failed for a CEC pin that stays idle', async () => {
    const { outcome, json, sink, checked } = await run('player', { audio: { format: 'hbr' }, set: { fault: 2 } });
    expect([outcome, sink.acr.n, checked('loop.audio') > 30_000]).toEqual(['0 pass', 24_576, true]);
    expect(sink.audio.bitstream).toMatchObject({ format: 'mat', hbr: true, bytes: 61_424 });
    expect(json.notes.join()).toMatch(/sent and acknowledged no CEC frame/);
  });

  it('takes two streams of DSD, and has its CEC decoded and timed', async () => {
    const scenario = { audio: { format: 'one-bit' }, set: { fault: 1 }, design: { cec: { send: [] } } };
    const { errors, json, messageOf, checked } = await run('player', scenario);
    expect([errors, checked('loop.audio') > 900]).toEqual([['cec.bit-timing'], true]);
    expect(messageOf('cec.bit-timing')).toMatch(/low time was 1800 µs/);
    expect(json.pins.cec.frames.map(({ bytes, outcome }) => `${bytes} ${outcome}`)).toEqual([
      '44 nack',
      '4f:84:10:00:04 ok',
    ]);
  });
});

describe('a receiver', () => {
  it('is told of scrambling over SCDC, plays HBR on I2S, and is heard on CEC and ARC', async () => {
    const design = { cec: { send: ['50'] } };
    const { outcome, json, sink, checked } = await run('amplifier', { ...SCRAMBLED, audio: { format: 'hbr' }, design });
    expect([outcome, sink.scrambled, checked('loop.audio') > 30_000]).toEqual(['0 pass', true, true]);
    expect(json.pins).toMatchObject({
      cec: { frames: [{ bytes: '50', outcome: 'ok' }] },
      arc: { sampleRateHz: 192_000 },
    });
  });

  it('fails on a wrong seed, and on a wrong parity in its return channel', async () => {
    const design = { cec: { send: [], listenMs: 5 }, startWithinMs: 1 };
    const { errors, messageOf } = await run('amplifier', {
      ...SCRAMBLED,
      frames: 2,
      set: { bug: 'one-seed', fault: 1 },
      design,
    });
    expect([errors, messageOf('receiver.intolerant')]).toEqual([
      expect.arrayContaining(['arc.coding']),
      expect.stringMatching(/does not allow for scrambling/),
    ]);
  });
});
