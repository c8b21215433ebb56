#pragma once
#include <limits>

#include "field.h"

namespace lab {

constexpr double NEVER = std::numeric_limits<double>::infinity();

/** Inputs change as their clock falls, so that no simulator can race them against the rising edge. */
struct Driver {
  virtual ~Driver() = default;
  virtual void fall() = 0;
  /** Just before the rising edge, if `needsRise`. */
  virtual void rise() {}
  bool needsRise = false;
};

struct Clock {
  double nextPs = NEVER, originPs = 0, halfPeriodPs = 0, edges = 0;
  bool level = false;
  Field pin;
  std::vector<Driver*> drivers[2];

  void start(double firstRisePs, double periodPs) {
    nextPs = originPs = firstRisePs;
    halfPeriodPs = periodPs / 2;
    edges = 0;
  }

  void halt() {
    nextPs = NEVER;
    pin.set(level = false);
  }

  void attach(Driver* driver) {
    drivers[0].push_back(driver);
    if (driver->needsRise) drivers[1].push_back(driver);
  }

  void toggle() {
    pin.set(level = !level);
    skip(1);
    notify(level);
  }

  /** A product, since a sum would drift from the edges of related clocks. */
  void skip(double count) { nextPs = originPs + (edges += count) * halfPeriodPs; }

  /** For a clock that the design makes. */
  void follow() {
    if (bool(pin.get()) == level) return;
    notify(level = !level);
  }

  void notify(bool rises) const {
    if (rises)
      for (Driver* driver : drivers[1]) driver->rise();
    else
      for (Driver* driver : drivers[0]) driver->fall();
  }
};

}  // namespace lab
