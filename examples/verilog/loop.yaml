# The Verilog transmitter feeds the Verilog receiver over a skewed cable, and the analyzer checks the wire between.
#   make -C examples/verilog
#   hdmi-lab run examples/verilog/loop.yaml --device verilog=examples/verilog/obj_dir/Vdevices
frames: 3
video: { mode: 640x480p60 }
audio: false
source: { device: verilog, mode: dvi }
sink: { device: verilog }
faults:
  - { type: skew, lane: 1, bits: 23 }
