# Nothing locks.
# HSYNC and VSYNC drive the control inputs of all three encoders.
frames: 4
video: { mode: 640x480p60 }
source: { mode: dvi }
audio: false
faults: [{ type: syncs-on-all-lanes }]
expect: { rules: [control.illegal-ctl] }
