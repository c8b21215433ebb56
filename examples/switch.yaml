# A switch changes input in frame 2 and back in frame 5. A frame's time after each change is excused.
frames: 8
video: { mode: 1280x720p60 }
nodes:
  console: { type: source, video: { pattern: bars }, audio: { pattern: counter } }
  player: { type: source, video: { format: ycbcr422, depth: 12 } }
  selector:
    type: switch
    select:
      - { input: player, at: { frame: 2, line: 300 } }
      - { input: console, at: { frame: 5 } }
  tv: { type: sink }
links:
  - { from: console, to: selector }
  - { from: player, to: selector, faults: [{ type: skew, lane: 1, bits: 7 }] }
  - { from: selector, to: tv }
