# Some TVs show no picture.
# An island's preamble follows active video at once, so the control period is 8 characters.
frames: 4
video: { mode: 640x480p60 }
faults: [{ type: short-control }]
expect: { rules: [control.too-short] }
