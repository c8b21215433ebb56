# One color is garbage.
# Lane 0 has its P and N swapped, and lane 2 is marginal. The report counts symbol errors by lane.
frames: 4
video: { mode: 640x480p60 }
faults: [{ type: invert-lane, lane: 0 }, { type: bit-errors, lane: 2, ber: 1.0e-5 }]
expect: { rules: [lane.inverted, symbol.invalid] }
