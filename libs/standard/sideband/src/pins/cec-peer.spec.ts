import { expect, it } from 'vitest';
import { CecPeer } from './cec-peer';

const STEP_US = 50;

/** The times at which an initiator pulls the line low, written out from the standard's nominal timing. */
function lowsOf(startUs, frame) {
  const bytes = frame.split(':').map((byte) => parseInt(byte, 16));
  const bits = bytes.flatMap((byte, at) => [
    ...byte.toString(2).padStart(8, '0'),
    at === bytes.length - 1 ? '1' : '0',
    '1',
  ]);
  return [[startUs, 3700], ...bits.map((bit, at) => [startUs + 4500 + 2400 * at, bit === '1' ? 600 : 1500])];
}

/** Plays the other end, which sends frames at fixed times, and acknowledges the peer's directed ones if `acknowledges`. */
function talk(options, sent, acknowledges = false) {
  const peer = new CecPeer(options);
  const lows = sent.flatMap(([ms, frame]) => lowsOf(1000 * ms, frame));
  const lastUs = Math.max(30_000, ...lows.map(([fromUs]) => fromUs));
  let [level, fallUs, lowsSent] = [1, 0, []];
  for (let nowUs = 0; nowUs < Math.max(lastUs, peer.quietUs); nowUs += STEP_US) {
    const theirs = Number(!lows.some(([fromUs, lowUs]) => nowUs >= fromUs && nowUs < fromUs + lowUs));
    const next = peer.change(nowUs, theirs).level;
    if (next > level) lowsSent.push(nowUs - fallUs);
    if (next < level && theirs === 1) {
      [lowsSent, fallUs] = [nowUs - fallUs > 5000 ? [] : lowsSent, nowUs];
      const isDirected = lowsSent.slice(5, 9).includes(1500);
      if (acknowledges && isDirected && lowsSent.length % 10 === 0) lows.push([nowUs, 1500]);
    }
    level = next;
  }
  const { cec, findings, isAlive } = peer.finish();
  return {
    isAlive,
    frames: cec.frames.map(({ bytes, outcome }) => `${bytes} ${outcome}`),
    findings: findings.map(({ rule, severity, message }) => `${rule} ${severity}: ${message}`),
  };
}

it('as a display acknowledges its own address, answers, and then asks the source for its physical address', () => {
  expect(
    talk(
      { type: 'tv' },
      [
        [10, '44'],
        [52, '40:8f'],
      ],
      true,
    ),
  ).toEqual({
    isAlive: true,
    frames: ['44 nack', '40:8f ok', '04 ok', '04:90:00 ok', '04:83 ok'],
    findings: [],
  });
});

it('as a display waits to be spoken to', () => {
  expect(talk({ type: 'tv' }, [])).toEqual({ isAlive: false, frames: [], findings: [] });
});

it('as a source asks no more of a pin that does not acknowledge, and blames nothing on it', () => {
  expect(talk({ type: 'playback' }, [])).toEqual({ isAlive: false, frames: ['40 nack'], findings: [] });
});

it('as an amplifier starts the return channel', () => {
  expect(talk({ type: 'audio' }, [], true).frames).toEqual(['50 ok', '5f:84:10:00:05 ok', '50:c0 ok']);
});

it('warns of a device that does not acknowledge its address, and fails one that loses an answer', () => {
  expect(talk({ type: 'tv' }, [[10, '40:04']]).findings).toEqual([
    expect.stringMatching(/^cec.undelivered warning: logical address 4/),
  ]);
  expect(talk({ type: 'tv' }, [[10, '40:8f']]).findings).toEqual([
    expect.stringMatching(/^cec.undelivered error: frame 04 /),
  ]);
});

it('sends nothing to a device that cannot hear, and lets it call one that is not there', () => {
  const sent = [
    [10, '40:8f'],
    [100, '45:71'],
    [200, '45:71'],
  ];
  expect(talk({ type: 'tv', isDeaf: true }, sent)).toMatchObject({
    frames: ['40:8f ok', '45 nack', '45 nack'],
    findings: [],
  });
});

it.each([
  ['4f:82:10:00', /it says that it is at 1.0.0.0, and it is at 2.0.0.0/],
  ['0f:36', /it sends as logical address 0/],
])('finds the wrong address in %s', (frame, message) => {
  const { findings } = talk({ type: 'tv', theirAddress: '2.0.0.0', frames: [] }, [[10, frame]]);
  expect(findings).toEqual([expect.stringMatching(message)]);
});

it('gives way to an initiator of a lower address that starts with it, and sends again', () => {
  expect(talk({ type: 'playback', frames: [[0x4f, 0x36]] }, [[24.05, '0f:85']]).frames).toEqual([
    '0f:85 ok',
    '4f:36 ok',
  ]);
});
