# A receiver never relocks after a hot plug.
# Ours does. Put yours in its place with `sink: { device: NAME }`, and this says how long it takes, or that it never does.
frames: 5
video: { mode: 640x480p60 }
faults:
  - { type: dropout, at: { frame: 1, line: 100 }, for: { lines: 200 } }
  - { type: bit-slip, lane: 2, bits: 4, at: { frame: 1, line: 101 } }
expect: { rules: [link.lock-lost], relockWithinCharacters: 400000, outcome: recovered }
