// Most runs have only clocks that are locked to each other, so the same few instants come round again and again.
// Working them out once, and not at every edge, takes most of the harness's cost out of a run.
#pragma once
#include "clock.h"
#include "link-sampler.h"

namespace lab {

class Cycle {
 public:
  /**
   * Lays out one period of the slowest clock, from the next edge, and says whether everything then starts over.
   * The whole periods that end before `untilPs` are to be run.
   */
  bool plan(const std::vector<Clock*>& running, LinkSampler* link, double untilPs);

  /**
   * `evaluate` lets the design settle at an instant. That is in whole picoseconds, as fractions are slow to convert.
   * `noteFalls` takes its place where all that happens is that clocks fall which the design only waits for to rise.
   */
  template <class Evaluate, class NoteFalls>
  void run(Evaluate evaluate, NoteFalls noteFalls) {
    const auto play = [&](const Edge& edge, int64_t fromPs) __attribute__((always_inline)) {
      if (edge.isAfterSample) sampler->take();
      *edge.pin = (*edge.pin & edge.keptBits) | edge.newBits;
      if (edge.notifies) edge.notifies->notify(edge.rises);
      if (edge.then == Then::evaluate) evaluate(fromPs + edge.wholePs);
      else if (edge.then == Then::noteFalls) noteFalls();
    };
    const int64_t firstPs = startPs, period = periodPs * (1 << FRACTION_BITS), end = periods * period;
    // One clock is the commonest case, and its branches are predicted far better with each edge in code of its own.
    if (edges.size() == 2) {
      const Edge first = edges[0], second = edges[1];
      for (int64_t since = 0; since < end; since += period) {
        play(first, firstPs + (since >> FRACTION_BITS));
        play(second, firstPs + (since >> FRACTION_BITS));
      }
    } else {
      for (int64_t since = 0; since < end; since += period)
        for (const Edge& edge : edges) play(edge, firstPs + (since >> FRACTION_BITS));
    }
    skip();
  }

 private:
  /** Fewer do not repay the planning. */
  static constexpr int MIN_PERIODS = 8;
  static constexpr int FRACTION_BITS = 20;

  enum class Then : uint8_t { goOn, evaluate, noteFalls };
  /** On one pin. A clock that is on several has several. */
  struct Edge {
    double atPs;
    int64_t wholePs;
    uint32_t* pin;
    uint32_t keptBits, newBits;
    /** Null unless drivers wait for it. */
    const Clock* notifies;
    bool rises, isNoticed, isAfterSample = false;
    Then then = Then::goOn;
  };

  std::vector<Clock*> clocks;
  std::vector<Edge> edges;
  LinkSampler* sampler;
  double startPs, periodPs;
  int64_t periods;

  unsigned timesIn(double shorterPs) const;
  bool addEdges(const Clock& clock);
  bool placeSamples(double apartPs);
  void skip();
};

/**
 * The cycle that the run can go on with, or null. There is one chance of that after each edge of a slow clock, and at
 * other times the run goes by `step`.
 */
Cycle* nextCycle();

}  // namespace lab
