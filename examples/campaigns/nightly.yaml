# Every scenario of a folder, on both widths of sink. `hdmi-lab campaign nightly/` runs each once, as it is written.
name: Nightly regression
scenarios: nightly
matrix:
  sink.symbolsPerClock: [1, 2]
repeats: 1
