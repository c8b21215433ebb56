// The shapes that designs come in.
import { describe, expect, it } from 'vitest';
import { createWorkspace } from '../lab/cli.fixture';
import { AT_27_MHZ, PICTURE_CRC, SMALL, verifyDesign } from './verify.fixture';

const { scenarioFile } = createWorkspace();
const bind = (binding) => [
  '--bind',
  scenarioFile(
    `binding-${Math.abs([...JSON.stringify(binding)].reduce((sum, c) => (31 * sum + c.charCodeAt(0)) | 0, 0))}`,
    binding,
  ),
];
const PIXELS = 2 * 160 * 30;

describe('a transmitter that asks for pixels', () => {
  it.each([
    ['by_counters', [], /3 clocks after/],
    ['by_counters', ['-G', 'LATENCY=0', '-G', 'X0=124', '-G', 'Y0=7'], /first pixel is at 124, 7/],
    ['by_request', [], /2 clocks after/],
  ])('%s %j has its latency found', async (top, args, found) => {
    const { outcome, json, checked } = await verifyDesign(top, args);
    expect([outcome, checked('loop.pixels')]).toEqual(['0 pass', PIXELS]);
    expect(json.device.found.join()).toMatch(found);
  });

  it('is asked whether it means to show each pixel twice, and judged by the answer', async () => {
    const doubling = (...args) => verifyDesign('by_request', ['--set', 'doubles=1', ...args]);
    expect((await doubling()).outcome).toMatch(/comes out 2 times[^]*video.repeats/);
    const { outcome, checked } = await doubling(...bind({ video: { repeats: 2 } }));
    expect([outcome, checked('loop.pixels')]).toEqual(['0 pass', PIXELS]);
    expect((await doubling(...bind({ video: { repeats: 1 } }))).errors).toEqual(['loop.pixels']);
  });

  it('fails if its latency is not the one stated', async () => {
    const { status, messageOf } = await verifyDesign('by_counters', bind({ video: { latency: 2 } }));
    expect([status, messageOf('loop.pixels')]).toEqual([1, expect.stringContaining('shifted 1 pixel left')]);
  });

  it("on AXI4-Stream may have Xilinx's order of colors, which is said", async () => {
    const { outcome, messageOf } = await verifyDesign('by_stream', SMALL);
    expect([outcome, messageOf('binding.assumed')]).toEqual(['0 pass', expect.stringContaining('red, blue, green')]);
  });

  it('on AXI4-Stream may hide its first frames, but not many', async () => {
    const { outcome, json, checked } = await verifyDesign('by_stream', [...SMALL, '--set', 'hidden=4']);
    expect([outcome, checked('loop.pixels')]).toEqual(['0 pass', PIXELS]);
    expect(json.notes.join()).toMatch(/starts with \d frames without the stream/);
    expect((await verifyDesign('by_stream', [...SMALL, '--set', 'hidden=7'])).errors).toEqual(['loop.pixels']);
  });
});

describe('a transmitter whose names do not tell', () => {
  const withFault = (fault, ...args) => verifyDesign('nameless', [...SMALL, '--set', `fault=${fault}`, ...args]);

  it('passes, with the syncs in its control port either way round', async () => {
    expect(await withFault(0)).toMatchObject({ outcome: '0 pass', warnings: [] });
    expect(await withFault(4)).toMatchObject({ outcome: '0 pass', warnings: ['binding.assumed'] });
  });

  it('is asked about swapped colors, and judged by the answer', async () => {
    expect(await withFault(1)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/What is its order\?[^]*rgb[^]*bgr/),
    });
    expect((await withFault(1, ...bind({ video: { order: 'rgb' } }))).outcome).toBe('1 rule broken: loop.color-order');
    expect((await withFault(1, ...bind({ video: { order: 'bgr' } }))).outcome).toBe('0 pass');
  });

  it.each([
    [2, 'loop.pixels', /shifted 1 pixel right/],
    [3, 'loop.pixels', /bit 2 of green/],
    [5, 'lane.order', /syncs are on lane 2/],
  ])('with the fault %i breaks %s', async (fault, rule, message) => {
    const { status, errors, messageOf } = await withFault(fault);
    expect([status, errors]).toEqual([1, expect.arrayContaining([rule])]);
    expect(messageOf(rule)).toMatch(message);
  });
});

describe('pixel formats', () => {
  const patched = (find, replace) => bind({ patch: [{ file: 'packets.sv', find, replace }] });
  const withY = (y) =>
    bind({
      patch: [
        { file: 'packets.sv', find: "ASPECT, 8'h10,", replace: `ASPECT, 8'd${16 + 32 * y},` },
        { file: 'packets.sv', find: "'h0d + 'h10 +", replace: `'h0d + ${16 + 32 * y} +` },
      ],
    });

  it('two symbols in a clock', async () => {
    const { outcome, checked } = await verifyDesign('two_symbols', SMALL);
    expect([outcome, checked('loop.pixels')]).toEqual(['0 pass', PIXELS]);
  });

  it('deep color, on a link clock of its own', async () => {
    const gcp = patched(
      "{header, subpackets[0], stereo_due} <= {24'h0a0184, STEREO, 1'b0}",
      "{header, subpackets, stereo_due} <= {24'h3, {4{56'h1700}}, 1'b0}",
    );
    const { outcome, sink, json, checked } = await verifyDesign('deep', [...SMALL, '--depth', '16', ...gcp]);
    expect([outcome, sink.video.packingDepth, sink.tmdsClockHz, checked('loop.pixels')]).toEqual([
      '0 pass',
      16,
      54e6,
      PIXELS,
    ]);
    expect(json.device.changes).toEqual([expect.stringMatching(/packets.sv:\d+: .* is patched to/)]);
  });

  it('4:2:2 of twelve bits, which must be announced', async () => {
    const { outcome, sink, checked } = await verifyDesign('subsampled', [...SMALL, ...withY(1)]);
    expect([outcome, sink.video.format, checked('loop.pixels')]).toEqual(['0 pass', 'ycbcr422', PIXELS]);
    expect((await verifyDesign('subsampled', [...SMALL, ...withY(1), '--pixel-format', 'ycbcr444'])).errors).toEqual([
      'loop.format',
    ]);
  });
});

describe('sound', () => {
  it('goes in as I2S, whose delay of one bit counts', async () => {
    const { outcome, checked } = await verifyDesign('by_i2s', SMALL);
    expect([outcome, checked('loop.audio') > 32]).toEqual(['0 pass', true]);
    expect((await verifyDesign('by_i2s', [...SMALL, '--set', 'fault=1'])).errors).toContain('loop.audio');
  });

  it('may be switched on by an enable that looks like a strobe', async () => {
    const { outcome, json, checked } = await verifyDesign('by_timer', SMALL);
    expect([outcome, checked('loop.audio') > 32]).toEqual(['0 pass', true]);
    expect(json.device.found).toContain('audio_enable switches the sound on, so it is held high.');
  });

  it('goes in on a strobe, at the rate that its channel status gives', async () => {
    const { outcome, sink } = await verifyDesign('by_strobe', [
      '--scenario',
      scenarioFile('long', { video: { mode: { hActive: 160, vActive: 30 } } }),
    ]);
    expect([outcome, sink.acr.n, sink.audio.channelStatus.sampleRateHz]).toEqual(['0 pass', 6272, 44100]);
  });

  it.each([
    [1, /comes again|lost/],
    [2, /no sound came out/],
    [3, /offset binary/],
  ])('with the fault %i is named', async (fault, message) => {
    const { status, messageOf } = await verifyDesign('by_strobe', [
      ...SMALL,
      '--sample-rate',
      '44100',
      '--set',
      `fault=${fault}`,
    ]);
    expect([status, messageOf('loop.audio')]).toEqual([1, expect.stringMatching(message)]);
  });
});

describe('a whole design', () => {
  it.each([
    ['xilinx_board', [], ['MMCME2_BASE', 'BUFR', 'ODDR', 'OBUFDS']],
    ['intel_board', [], ['altpll', 'altddio_out']],
    ['intel_board', ['-G', 'LVDS=1'], ['altpll', 'altlvds_tx']],
    ['lattice_board', [], ['EHXPLLL', 'ODDRX1F']],
    ['gowin_board', [], ['rPLL', 'CLKDIV', 'OSER10', 'TLVDS_OBUF']],
    ['spartan_board', [], ['PLL_BASE', 'BUFPLL', 'FDP', 'OSERDES2', 'OBUFDS']],
    ['ice40_board', [], ['SB_PLL40_CORE', 'SB_IO']],
    ['single_rate', ['--clock', 'clk_pixel=27MHz'], []],
  ])('%s %j shows its picture at its pins', async (top, args, standIns) => {
    const { outcome, json, sink } = await verifyDesign(top, args);
    expect([outcome, sink.tmdsClockHz, sink.frames[1]?.crc32]).toEqual(['0 pass', 27e6, PICTURE_CRC]);
    expect(json.device.standIns).toEqual(standIns);
  });

  it('may have its clock on the first of four pins, which is said, unless a binding says otherwise', async () => {
    const turned = (...args) => verifyDesign('lattice_board', ['-G', 'CLOCK_FIRST=1', ...args]);
    const { outcome, sink, messageOf } = await turned();
    expect([outcome, sink.frames[1]?.crc32]).toEqual(['0 pass', PICTURE_CRC]);
    expect(messageOf('binding.assumed')).toContain('gpdi_dp[0] is the clock pin');
    expect((await turned(...bind({ link: { clock: 'gpdi_dp[3]' } }))).errors).toContain('pins.clock');
  });

  it('may show one flat color', async () => {
    const { outcome, sink } = await verifyDesign('flat');
    expect([outcome, sink.tmdsClockHz, sink.timing.hActive]).toEqual(['0 pass', 27e6, 160]);
  });

  it('is told of a memory file that is not found', async () => {
    const { status, messageOf } = await verifyDesign('without_rom');
    expect([status, messageOf('design.stopped')]).toEqual([
      1,
      expect.stringMatching(/cannot find palette\. .*`files`/),
    ]);
  });

  it('is brought up by register writes', async () => {
    const powerUp = [
      { set: { address: 2, writedata: "8'ha5", write: 1 }, until: { waitrequest: 0 } },
      { set: { write: 0 } },
    ];
    expect((await verifyDesign('with_registers', bind({ powerUp }))).outcome).toBe('0 pass');
    expect((await verifyDesign('with_registers', bind({ startWithinMs: 2 }))).messageOf('design.no-link')).toMatch(
      /held at 0 \(address, writedata, write\)/,
    );
  });

  it('has its DDC master answered with an EDID, and timed', async () => {
    const { outcome, json } = await verifyDesign('with_ddc', AT_27_MHZ);
    expect([outcome, json.device.ddc.accesses[0]]).toEqual([
      '0 pass',
      expect.objectContaining({ address: 0x50, data: '00ff' }),
    ]);
    expect((await verifyDesign('with_ddc', ['--clock', 'clk=108MHz'])).errors).toEqual(['ddc.timing']);
  });

  it.each([
    [1, 'design.no-link', 'not-recovered', /showed no syncs .* after the release of the reset/],
    [2, 'design.stopped', 'device-crash', /\$finish was called at e2e\/verify\/designs\/unruly.sv:\d+/],
    [3, 'design.hang', 'device-hang', /stood still/],
    [4, 'design.unknown-value', 'not-recovered', /initialValues/],
  ])('with the fault %i never passes: %s', async (fault, rule, outcome, message) => {
    const { status, json, errors, messageOf } = await verifyDesign('unruly', ['--set', `fault=${fault}`], {
      HDMI_LAB_HANG_SECONDS: fault === 3 ? '4' : '',
    });
    expect([status, errors[0], json.outcome]).toEqual([1, rule, outcome]);
    expect(messageOf(rule)).toMatch(message);
  });
});

describe('a receiver', () => {
  const withBug = (bug) => verifyDesign('hdmi_rx', [...SMALL, '-G', `BUG=${bug}`]);

  it('gives back the picture, the sound and the packets', async () => {
    const { outcome, sink, checked } = await withBug('none');
    expect([outcome, sink.check.frames.matched]).toEqual(['0 pass', 2]);
    expect([sink.check.audio.matched > 40, checked('loop.packets') > 15]).toEqual([true, true]);
  });

  it.each([
    ['first-packet', /does not allow for several packets in one data island[^;]*first;/],
    ['one-sample', /does not allow for up to four samples in one audio sample packet;/],
  ])('with the habit %s is told which freedom it does not allow for', async (bug, message) => {
    const { status, messageOf } = await withBug(bug);
    expect([status, messageOf('receiver.intolerant')]).toEqual([1, expect.stringMatching(message)]);
  });

  it('gives back high-bit-rate audio, as one stereo stream', async () => {
    const video = { mode: { hActive: 160, hSync: 62, hBack: 124, vActive: 30 } };
    const scenario = scenarioFile('hbr', { video, audio: { format: 'hbr' } });
    const { outcome, sink } = await verifyDesign('hdmi_rx', ['--scenario', scenario, '-G', 'BUG=none']);
    expect([outcome, sink.check.audio.matched > 600, sink.audio.clock.rateHz]).toEqual(['0 pass', true, 192_000]);
  });

  it('with swapped colors fails on any stream', async () => {
    expect((await withBug('swapped-colors')).outcome).toMatch(/^1 2 of 2 frames wrong, .* lanes 0, 2$/);
  });

  it.each([
    ['rgb', 10],
    ['ycbcr444', 12],
    ['ycbcr420', 16],
  ])('gives back %s of %i bits, down to the lowest', async (format, depth) => {
    const width = format === 'ycbcr420' ? 2 : 1;
    const mode = { hActive: 160 * width, hFront: 16 * width, hSync: 64 * width, hBack: 64 * width, vActive: 30 };
    const scenario = scenarioFile(format, { frames: 2, video: { mode, format, depth } });
    const withFault = (fault) =>
      verifyDesign('deep_rx', ['--scenario', scenario, '--set', `depth=${depth}`, '--set', `fault=${fault}`]);
    const { outcome, sink } = await withFault(0);
    expect([outcome, sink.video.packingDepth, sink.check.frames.matched]).toEqual(['0 pass', depth, 2]);
    if (depth === 10) expect((await withFault(1)).outcome).toMatch(/^1 2 of 2 frames wrong/);
  });

  it('is refused a depth that its ports cannot show', async () => {
    expect((await verifyDesign('hdmi_rx', [...SMALL, '--depth', '12'])).stderr).toMatch(/12 bits .* have only 8/);
  });

  it('is waited for if it is slow to lock, and is not blamed for more if it never does', async () => {
    const slow = await verifyDesign('slow_rx', [...SMALL, '--set', 'patience=150']);
    expect([slow.outcome, slow.json.notes.join()]).toEqual(['0 pass', expect.stringMatching(/given 16 frames/)]);
    const never = await verifyDesign('slow_rx', [...SMALL, '--set', 'patience=9999', ...bind({ startWithinMs: 2 })]);
    expect([never.status, never.errors]).toEqual([1, ['receiver.no-picture']]);
  });

  it('fails if its picture rests on an unknown value', async () => {
    const { outcome } = await verifyDesign('slow_rx', [...SMALL, '--set', 'fault=1', ...bind({ startWithinMs: 2 })]);
    expect(outcome).toBe('1 rule broken: design.unknown-value');
  });

  it('at its pins finds its words, and finds them again after a slip', async () => {
    expect((await verifyDesign('serial_rx', SMALL)).outcome).toBe('0 pass');
    const faults = [{ type: 'bit-slip', lane: 1, bits: 1, at: { frame: 1, line: 10 } }];
    const video = { mode: { hActive: 160, hSync: 62, hBack: 62, vActive: 30 } };
    const { status, json, sink } = await verifyDesign('serial_rx', [
      '--scenario',
      scenarioFile('slip', { frames: 4, video, faults }),
    ]);
    expect([status, json.faults[0].fired, sink.frames.map((frame) => frame.status)]).toEqual([
      1,
      true,
      ['match', 'mismatch', 'match', 'match'],
    ]);
  });
});
