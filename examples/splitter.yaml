# One source and three displays, each on a cable of its own.
frames: 4
video: { mode: 1280x720p60 }
nodes:
  player: { type: source }
  split: { type: splitter }
  near: { type: sink }
  far: { type: sink, sink: { symbolsPerClock: 2 } }
  noisy: { type: sink, expect: { rules: [symbol.invalid] } }
links:
  - { from: player, to: split }
  - { from: split, to: near }
  - { from: split, to: far, faults: [{ type: skew, lane: 0, bits: 37 }] }
  - { from: split, to: noisy, faults: [{ type: bit-errors, ber: 1.0e-6 }] }
