# There is sound on one monitor and none on another.
# The IEC 60958 parity is wrong, and only some monitors check it.
frames: 4
video: { mode: 640x480p60 }
faults: [{ type: wrong-parity }]
expect: { rules: [audio.parity], maxBadSamples: 0 }
