name: A skewed cable
frames: 3
video: { mode: 720x480p60 }
faults:
  - { type: skew, lane: 1, bits: 23 }
  - { type: skew, lane: 2, bits: -41 }
