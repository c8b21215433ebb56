# A dongle refuses a stream that is balanced.
# The encoder never resets its disparity, so its symbols are not the specified ones.
frames: 4
video: { mode: 640x480p60 }
faults: [{ type: ignore-disparity, style: non-canonical }]
expect: { rules: [video.disparity], notRules: [video.unbalanced], maxBadFrames: 0 }
