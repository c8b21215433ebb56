# A wrong theory about sync polarity costs days.
# The syncs are positive where VIC 1 has them negative. The report shows both timings side by side.
frames: 4
video:
  mode: { hActive: 640, vActive: 480, vFront: 10, vSync: 2, vBack: 33, pixelClockHz: 25200000 }
source: { info_avi: { VIC: 1 } }
expect: { rules: [timing.vic-mismatch], maxBadFrames: 0 }
