# Gradients are garbage, while full on and full off look fine.
# One lane's bit phase wanders. The sink loses lock at each step, and `lock.laneDelayBits` shows where each lane lies.
frames: 6
video: { mode: 640x480p60, pattern: ramps }
faults: [{ type: changing-skew, lane: 1, bits: 3, stepCharacters: 700000 }]
expect: { rules: [link.lock-lost] }
