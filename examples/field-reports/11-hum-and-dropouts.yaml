# The sound has hum, grit and periodic dropouts.
# The PCM is offset binary, and a truncated divider takes samples 0.5% too fast.
frames: 20
video: { mode: 640x480p60 }
faults: [{ type: offset-binary }, { type: audio-clock, offsetPpm: 5000 }]
expect: { rules: [audio.offset-binary, audio.clock-drift], maxBadFrames: 0 }
