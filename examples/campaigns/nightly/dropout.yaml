name: The picture comes back after a dropout
frames: 5
video: { mode: 640x480p60 }
faults:
  - { type: dropout, at: { frame: 1, line: 200 }, for: { lines: 20 } }
expect: { outcome: recovered, maxBadFrames: 2 }
