name: The pass-through demonstration, in five modes, with a hot plug in the middle
frames: 21
video: { mode: 640x480p60, pattern: noise }
nodes:
  pc: { type: source }
  board: { type: pass-through, clockOffsetPpm: 100 }
  monitor: { type: sink, sink: { edid: tv-4k } }
links:
  - { from: pc, to: board }
  - { from: board, to: monitor }
events:
  - { type: mode-change, mode: 720x480p60, at: { frame: 4 } }
  - { type: mode-change, mode: 1280x720p60, at: { frame: 8 } }
  - { type: unplug, at: { frame: 10, line: 300 } }
  - { type: replug, afterMs: 25 }
  - { type: mode-change, mode: 1920x1080p60, at: { frame: 14 } }
  - { type: mode-change, mode: 3840x2160p24, at: { frame: 18 } }
