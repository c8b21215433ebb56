# A capture device refuses the signal.
# VSYNC changes 8 pixels before HSYNC's leading edge.
frames: 4
video: { mode: 640x480p60 }
faults: [{ type: shift-syncs, vPixels: -8 }]
expect: { rules: [sync.vsync-alignment], maxBadFrames: 0 }
