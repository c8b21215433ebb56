name: Deep color and eight channels
frames: 3
video: { mode: 1280x720p60, format: ycbcr444, depth: 12 }
audio: { sampleRate: 96000, channels: 8 }
