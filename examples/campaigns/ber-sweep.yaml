# How often does a frame go wrong at each bit error ratio? Six frames of 640x480 are 75 million bits, of which
# 55 million carry pixels, so failures set in near 1e-8. This campaign fails by design: the rates are its result.
name: BER sweep
seed: 1
base:
  frames: 6
  video: { mode: 640x480p60 }
  faults:
    - { type: bit-errors }
matrix:
  faults.0.ber: { from: 1.0e-10, to: 1.0e-6, steps: 5, scale: log }
  sink.bchCorrection: [false, true]
repeats: 5
