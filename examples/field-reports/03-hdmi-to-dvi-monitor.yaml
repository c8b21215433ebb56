# An old DVI monitor stays black, or shows blocks beside the picture.
# It takes guard bands for pixels, so each line is two too long. With `auxiliary: true` it also takes the islands in
# the vertical blanking for lines, and finds no frame at all.
frames: 4
video: { mode: 640x480p60 }
audio: false
source: { auxiliary: false }
sink: { mode: dvi }
expect: { rules: [dvi.hdmi-stream] }
