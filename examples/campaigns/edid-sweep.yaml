name: What each display gets, with clean and noisy DDC
base:
  frames: 2
  video: { mode: auto }
  faults: [{ type: ddc-corrupt }]
matrix:
  # Or the name of a folder of EDID files.
  sink.edid: [dvi-monitor, tv-480p, tv-720p, tv-1080p, av-receiver]
  faults.0.probability: [0, 0.002, 0.05]
