# One receiver has no sound.
# The channel status says 48 kHz, and samples come at 44.1.
frames: 4
video: { mode: 640x480p60 }
audio: { sampleRate: 44100 }
faults: [{ type: wrong-channel-status, sampleRate: 48000 }]
expect: { rules: [audio.rate-mismatch], maxBadSamples: 0 }
