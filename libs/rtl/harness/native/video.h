// The ways in which a transmitter takes pixels.
#pragma once
#include "clock.h"
#include "noise.h"

namespace lab {

/** For each pixel of a clock: the top bytes of the three components as one field, and their low bytes as another. */
struct PixelPorts {
  std::vector<Field> high, low;
  explicit PixelPorts(Reader& read) : high(read.fields()), low(read.fields()) {}

  void drive(size_t slot, uint32_t key) const {
    high[slot].set(mix(key));
    if (low[slot].exists()) low[slot].set(mix(~key));
  }
};

/** Gives DE, syncs and pixels. The pixels go on in the blanking, where a design must ignore them. */
class RasterDriver : public Driver {
 public:
  explicit RasterDriver(Reader& read)
      : pixels(read), controls(read.fields()), seed(read.whole()), repetition(read.whole()), run(read.whole()) {
    for (uint32_t left = read.whole(); left > 0; left--) runs.push_back({read.whole(), read.whole(), read.whole()});
    key = lineKey(seed, frame, runs[run].line);
  }

  void fall() override {
    for (size_t slot = 0; slot < controls.size(); slot++) {
      if (x == runs[run].pixels) nextRun();
      if (x < controls.size()) controls[slot].set(runs[run].levels);
      pixels.drive(slot, key + (repetition == 1 ? x : x / repetition));
      x++;
    }
  }

 private:
  /** `levels` has DE, HSYNC and VSYNC from bit 0. */
  struct Run {
    uint32_t pixels, levels, line;
  };
  PixelPorts pixels;
  std::vector<Field> controls;
  uint32_t seed, repetition, run, frame = 0, x = 0, key;
  std::vector<Run> runs;

  void nextRun() {
    if (++run == runs.size()) run = 0, frame++;
    key = lineKey(seed, frame, runs[run].line);
    x = 0;
  }
};

/** Answers a design that asks for pixels, some clocks after it asks. */
class AnsweringDriver : public Driver {
 protected:
  explicit AnsweringDriver(Reader& read) : pixels(read), seed(read.whole()), latencyClocks(read.whole()) {}

  void answer(uint32_t key) {
    keys[++clock % DEPTH] = key;
    const uint32_t due = keys[(clock - latencyClocks) % DEPTH];
    for (size_t slot = 0; slot < pixels.high.size(); slot++) pixels.drive(slot, due + slot);
  }

  PixelPorts pixels;
  uint32_t seed;

 private:
  static constexpr uint32_t DEPTH = 1024;
  uint32_t latencyClocks, clock = 0, keys[DEPTH] = {};
};

class CounterDriver : public AnsweringDriver {
 public:
  explicit CounterDriver(Reader& read)
      : AnsweringDriver(read), x(read.field()), y(read.field()), originX(read.whole()), originY(read.whole()) {
    key = lineKey(seed, frame, -originY) - originX;
  }

  void fall() override {
    const uint32_t line = y.get();
    if (line != lastLine) {
      if (line < lastLine) frame++;
      key = lineKey(seed, frame, (lastLine = line) - originY) - originX;
    }
    answer(key + x.get());
  }

 private:
  Field x, y;
  uint32_t originX, originY, frame = 0, lastLine = 0, key;
};

/** The pixels are one sequence. Between requests the last one stays, which shows the latency. */
class RequestDriver : public AnsweringDriver {
 public:
  explicit RequestDriver(Reader& read) : AnsweringDriver(read), request(read.field()) {
    key = lineKey(seed, 0, 0) - pixels.high.size();
  }

  void fall() override { answer(key += request.get() ? pixels.high.size() : 0); }

 private:
  Field request;
  uint32_t key;
};

/** AXI4-Stream video, which is always valid. */
class StreamDriver : public Driver {
 public:
  explicit StreamDriver(Reader& read)
      : pixels(read), ready(read.field()), marks(read.field()), seed(read.whole()), width(read.whole()), height(read.whole()) {
    needsRise = true;
  }

  void rise() override {
    if (!isOffered || !ready.get() || (x += pixels.high.size()) < width) return;
    x = 0;
    if (++y == height) y = 0, frame++;
  }

  void fall() override {
    const bool isFirst = x == 0 && y == 0, isLast = x + pixels.high.size() >= width;
    marks.set((isOffered = true) | isFirst << 1 | isLast << 2 | (isLast && y + 1 == height) << 3);
    for (size_t slot = 0; slot < pixels.high.size(); slot++) pixels.drive(slot, lineKey(seed, frame, y) + x + slot);
  }

 private:
  PixelPorts pixels;
  /** `marks` has valid, start of frame, end of line and end of frame from bit 0. */
  Field ready, marks;
  uint32_t seed, width, height, frame = 0, x = 0, y = 0;
  bool isOffered = false;
};

}  // namespace lab
