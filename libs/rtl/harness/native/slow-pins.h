// DDC, hot plug, CEC and the audio return channel. The lab plays the other end of the cable.
#pragma once
#include <algorithm>
#include <cmath>

#include "clock.h"
#include "messages.h"

namespace lab {

/** The design pulls it low while `enable`, if it has one, is high and `output`, if it has one, is low. */
class OpenDrain {
 public:
  explicit OpenDrain(Reader& read) : output(read.field()), enable(read.field()), input(read.field()), isPin(read.whole()) {
    input.set(1);
  }

  bool isReleased() const { return (enable.exists() && !enable.get()) || output.get(); }

  /** On an inout pin, the simulator joins what both ends do. */
  void show(bool byDesign, bool byLab) const { input.set((isPin || byDesign) && byLab); }

 private:
  Field output, enable, input;
  bool isPin;
};

/** The lab is asked at each change what it does to SDA. */
class DdcBus {
 public:
  explicit DdcBus(Reader& read) : scl(read), sda(read) {}

  void poll(double settledPs) {
    uint32_t levels = scl.isReleased() | sda.isReleased() << 1, isSdaReleased;
    if (levels == designLevels) return;
    designLevels = levels;
    send(Message::ddc, {settledPs, double(levels & 1), double(levels >> 1)});
    receive(&isSdaReleased, 1, REPLIES);
    scl.show(levels & 1, true);
    sda.show(levels >> 1, isSdaReleased);
  }

 private:
  OpenDrain scl, sda;
  uint32_t designLevels = 3;
};

/** Takes HPD low for a stretch of its clocks. */
class HotPlug : public Driver {
 public:
  explicit HotPlug(Reader& read) : pin(read.field()), fromClock(read.whole()), toClock(read.whole()) {}

  void fall() override {
    clock++;
    if (clock == fromClock || clock == toClock) pin.set(clock == toClock);
  }

 private:
  Field pin;
  uint64_t fromClock, toClock, clock = 0;
};

/** The lab is asked at each change what it does to the line, and when to ask again. Times count from the start. */
class CecLine : public Driver {
 public:
  explicit CecLine(Reader& read) : wire(read), stepUs(read.whole()) {}

  void fall() override {
    nowUs += stepUs;
    if (wire.isReleased() == wasReleased && nowUs < reply.wakeUs) return;
    wasReleased = wire.isReleased();
    send(Message::cec, {double(nowUs), double(wasReleased)});
    receive(&reply.isReleased, 2, REPLIES);
    wire.show(wasReleased, reply.isReleased);
  }

 private:
  OpenDrain wire;
  uint32_t stepUs, nowUs = 0;
  struct {
    uint32_t isReleased = 1, wakeUs = 0;
  } reply;
  bool wasReleased = true;
};

/** Sends for how long a line has kept each level. */
class EdgeRecorder {
 public:
  explicit EdgeRecorder(Reader& read) : line(read.field()) {}

  void poll(double settledPs) {
    if (bool(line.get()) == level) return;
    level = !level;
    const double lengthSteps = std::min(std::round((settledPs - edgePs) / STEP_PS), double(~0u));
    edgePs += STEP_PS * (lengths[count++] = lengthSteps);
    if (count < LEVELS) return;
    send(Message::edges, {STEP_PS}, lengths, count);
    count = 0;
  }

 private:
  /** About three frames of IEC 60958, whose shortest cell is forty steps. */
  static constexpr uint32_t LEVELS = 256;
  static constexpr double STEP_PS = 1000;
  Field line;
  double edgePs = 0;
  uint32_t lengths[LEVELS], count = 0;
  bool level = false;
};

}  // namespace lab
