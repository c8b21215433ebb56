# Three hops of deep color and 5.1 sound. Each repeater decodes the stream and encodes it again.
frames: 4
video: { mode: 1280x720p60, depth: 10 }
audio: { channels: 6 }
nodes:
  player: { type: source }
  receiver: { type: repeater }
  extender: { type: repeater, source: { symbolsPerClock: 2 } }
  tv: { type: sink }
links:
  - { from: player, to: receiver, faults: [{ type: skew, lane: 2, bits: 14 }] }
  - { from: receiver, to: extender }
  - { from: extender, to: tv, faults: [{ type: skew, lane: 1, bits: -23 }] }
