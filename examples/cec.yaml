name: One-touch play wakes the TV and routes a switch
frames: 20
video: { mode: 480p60 }
nodes:
  disc: { type: source }
  game: { type: source, video: { pattern: bars } }
  hub: { type: switch }
  tv: { type: sink }
links:
  - { from: disc, to: hub }
  - { from: game, to: hub }
  - { from: hub, to: tv }
cec:
  devices:
    tv: { power: standby }
  actions:
    - { type: one-touch-play, device: game, atMs: 0 }
