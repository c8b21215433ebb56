# How much skew between lanes does each depth of deskew FIFO survive? A character is ten bits.
name: Skew margin
base:
  frames: 2
  video: { mode: 640x480p60 }
  faults:
    - { type: skew }
matrix:
  sink.deskewCharacters: [4, 8, 16]
  faults.0.lane: [0, 2]
search: { key: faults.0.bits, from: 0, to: 300, required: 40 }
