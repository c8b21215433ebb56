#include "cycle.h"

#include <algorithm>

namespace lab {

bool Cycle::plan(const std::vector<Clock*>& running, LinkSampler* link, double untilPs) {
  clocks = running;
  sampler = link;
  periodPs = 0;
  startPs = NEVER;
  for (const Clock* clock : clocks) {
    periodPs = std::max(periodPs, 2 * clock->halfPeriodPs);
    startPs = std::min(startPs, clock->nextPs);
  }
  periods = (untilPs - startPs) / periodPs;
  if (periods < MIN_PERIODS) return false;
  edges.clear();
  for (const Clock* clock : clocks)
    if (!addEdges(*clock)) return false;
  // Clocks that share an instant keep their order, whatever rounding has done to their times.
  const double apartPs = periodPs * 1e-4;
  std::stable_sort(edges.begin(), edges.end(), [&](const Edge& a, const Edge& b) { return a.atPs + apartPs < b.atPs; });
  bool isNoticed = false;
  for (size_t at = 0; at < edges.size(); at++) {
    isNoticed |= edges[at].isNoticed;
    if (at + 1 < edges.size() && edges[at + 1].atPs < edges[at].atPs + apartPs) continue;
    edges[at].then = isNoticed ? Then::evaluate : Then::noteFalls;
    isNoticed = false;
  }
  return edges.back().atPs + apartPs < periodPs && (!sampler || placeSamples(apartPs));
}

/** How often a shorter period fits into the cycle, or 0 if not a whole number of times. */
unsigned Cycle::timesIn(double shorterPs) const {
  constexpr unsigned MOST = 64;
  const double times = periodPs / shorterPs;
  return times <= MOST && std::fabs(times - std::round(times)) < 1e-13 ? std::lround(times) : 0;
}

bool Cycle::addEdges(const Clock& clock) {
  const unsigned count = 2 * timesIn(2 * clock.halfPeriodPs), pins = std::max(1u, clock.pin.pieces());
  for (unsigned edge = 0; edge < count; edge++)
    for (unsigned pin = 0; pin < pins; pin++) {
      const Field::Piece& piece = clock.pin.piece(pin);
      const bool rises = clock.level == bool(edge % 2), notifies = pin + 1 == pins && !clock.drivers[rises].empty();
      const double atPs = clock.nextPs - startPs + edge * clock.halfPeriodPs;
      const uint32_t bits = piece.bitsOf(rises);
      const bool isNoticed = notifies || bits || (piece.mask && !piece.pin.isRiseOnly);
      edges.push_back({atPs, int64_t(atPs), piece.pin.value, ~piece.mask, bits, notifies ? &clock : nullptr, rises, isNoticed});
    }
  return count > 0;
}

bool Cycle::placeSamples(double apartPs) {
  const unsigned samples = timesIn(sampler->periodPs);
  for (unsigned sample = 0; sample < samples; sample++) {
    const double atPs = sampler->duePs - startPs + sample * sampler->periodPs;
    const auto next = std::find_if(edges.begin(), edges.end(), [&](const Edge& edge) { return edge.atPs > atPs - apartPs; });
    if (next == edges.end() || next->isAfterSample || next->atPs < atPs + apartPs) return false;
    next->isAfterSample = true;
  }
  return samples > 0;
}

void Cycle::skip() {
  for (Clock* clock : clocks) clock->skip(2 * periods * timesIn(2 * clock->halfPeriodPs));
  if (sampler) sampler->skip(periods * timesIn(sampler->periodPs));
}

}  // namespace lab
