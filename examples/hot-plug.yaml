name: A source follows the EDID through a hot plug and two other displays
frames: 10
video: { mode: auto }
sink: { edid: tv-720p }
events:
  - { type: unplug, at: { frame: 2, line: 100 } }
  - { type: replug, afterMs: 500 }
  - { type: new-edid, edid: dvi-monitor, at: { frame: 4 } }
  - { type: new-edid, edid: av-receiver, at: { frame: 7 } }
faults:
  - { type: hpd-bounce, probability: 0.5 }
  - { type: ddc-corrupt, count: 1 }
