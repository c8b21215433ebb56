# The picture has the wrong aspect ratio.
# The AVI InfoFrame says 720x480 at 16:9, and the timing is 640x480.
frames: 4
video: { mode: 640x480p60 }
source: { info_avi: { VIC: 3, M: 2 } }
expect: { rules: [timing.vic-mismatch], maxBadFrames: 0 }
