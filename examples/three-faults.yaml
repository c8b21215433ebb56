# One link with skew, a bit slip and random errors. The sink loses a frame to the slip, and locks again by itself.
seed: 7
frames: 8
video: { mode: 1280x720p60, pattern: noise }
audio: { sampleRate: 48000, bits: 24, channels: 2 }
faults:
  - { type: skew, lane: 1, bits: 23 }
  - { type: bit-slip, lane: 2, bits: 1, at: { frame: 3, line: 100 } }
  - { type: bit-errors, ber: 1.0e-8 }
expect:
  relockWithinCharacters: 50000
  rules: [link.lock-lost]
