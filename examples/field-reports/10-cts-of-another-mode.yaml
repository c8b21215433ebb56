# There is sound in one mode and none in another.
# CTS is still that of 27 MHz, and the clock is 74.25 MHz.
frames: 4
video: { mode: 720p60 }
audio: { cts: 27000 }
expect: { rules: [audio.rate-mismatch], maxBadFrames: 0 }
