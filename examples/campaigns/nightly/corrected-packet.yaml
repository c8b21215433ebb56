name: A bit error in an InfoFrame is corrected
frames: 4
video: { mode: 720x480p60 }
sink: { bchCorrection: true }
faults:
  - { type: bad-bch, packet: avi, at: { frame: 1 } }
expect: { outcome: corrected, maxBadFrames: 0 }
