# The source takes samples faster or slower than its N and CTS say, so the sink's FIFO fills or drains. How far off may
# it be, for each size of FIFO, over half a second? This campaign fails by design: the rates are its result.
name: Audio drift
seed: 1
base:
  frames: 30
  video: { mode: 640x480p60, pattern: bars }
  faults:
    - { type: audio-clock }
matrix:
  faults.0.offsetPpm: [-10000, -2000, 0, 2000, 10000]
  sink.audioFifoSamples: [64, 256]
random:
  faults.0.driftPpmPerSecond: { from: -200, to: 200 }
repeats: 1
