# A lane slips anywhere in the picture. The sink must lock again within 40,000 characters, and lose two frames at most.
name: Slip recovery
seed: 1
base:
  frames: 5
  video: { mode: 640x480p60 }
  faults:
    - { type: bit-slip, at: { frame: 1 } }
  expect: { relockWithinCharacters: 40000, maxBadFrames: 2, outcome: recovered }
matrix:
  faults.0.lane: [0, 1, 2]
  faults.0.bits: [-3, -1, 1, 9]
random:
  faults.0.at.line: { from: 0, to: 479 }
  faults.0.at.pixel: { from: 0, to: 639 }
repeats: 1
