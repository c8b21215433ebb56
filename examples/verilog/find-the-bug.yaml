# Slips each lane of the Verilog receiver, among other faults that it survives. It must be showing pictures again by
# the end. The failures fall in one bucket, which shrinks to a single slip on lane 2.
#   hdmi-lab campaign examples/verilog/find-the-bug.yaml --device verilog=examples/verilog/obj_dir/Vdevices --out out
name: Find the planted bug
seed: 1
base:
  frames: 8
  video: { mode: { hActive: 160, vActive: 60 } }
  audio: false
  source: { mode: dvi }
  sink: { device: verilog }
  faults:
    - { type: skew, lane: 0 }
    - { type: burst, period: pixels, at: { frame: 0, line: 20 } }
    - { type: bit-slip, at: { frame: 2 } }
    - { type: bit-flip, period: pixels, at: { frame: 3 } }
  expect: { outcome: [recovered, silent-corruption, masked, clean], maxBadFrames: 4 }
matrix:
  faults.2.lane: [0, 1, 2]
  faults.2.bits: [1, -2]
random:
  faults.0.bits: { from: 0, to: 30 }
  faults.2.at.line: { from: 0, to: 59 }
repeats: 2
