name: A DVI source
frames: 3
video: { mode: 640x480p60 }
audio: false
source: { mode: dvi }
