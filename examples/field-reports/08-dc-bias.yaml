# Sparkles follow long flat runs.
# The encoder does not count disparity, so DC bias grows along a line. Every pixel decodes correctly.
frames: 4
video: { mode: 640x480p60, pattern: bars }
faults: [{ type: ignore-disparity, style: unbalanced }]
expect: { rules: [video.unbalanced], maxBadFrames: 0 }
