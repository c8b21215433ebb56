// Reads a transmitter's link at a fixed period. Where the program gives none, the link's own changes show it.
#pragma once
#include <algorithm>
#include <cmath>

#include "clock.h"
#include "messages.h"

namespace lab {

class LinkSampler {
 public:
  /** When it next has to look. */
  double duePs = NEVER;
  /** 0 until it is known. */
  double periodPs;

  /** Each field holds the three lanes as a character does: one for each symbol of a clock, or one of a few bits. */
  explicit LinkSampler(Reader& read)
      : slots(read.fields()), negatives(read.field()), clockSlots(read.fields()), bits(read.whole()) {
    periodPs = read.real();
    originPs = read.real();
    words.resize(blockWords = read.whole());
    checksUnknowns = slots[0].canBeUnknown();
    oneWord = slots[0];
    isOneWord = bits == 10 && slots.size() == 1 && clockSlots.empty() && !checksUnknowns;
  }

  /** `clocks` are those that the words may be clocked by. */
  void start(double nowPs, const std::vector<Clock*>& clocks) {
    wordClocks = clocks;
    if (periodPs == 0) duePs = 0;
    else begin(originPs + periodPs * std::max(0.0, std::ceil((nowPs - originPs) / periodPs)));
  }

  /** The outputs have been as they are from `settledPs` until `nowPs`. */
  void look(double settledPs, double nowPs) {
    if (__builtin_expect(periodPs == 0, 0)) return calibrate(settledPs);
    for (; duePs < nowPs; skip(1)) take();
  }

  void take() {
    if (__builtin_expect(isOneWord, 1)) add(oneWord.get());
    else takeOthers();
  }

  void skip(double count) { duePs = originPs + (samples += count) * periodPs; }

  __attribute__((noinline)) void flush() {
    send(Message::words, {double(clockRises), double(shortestClockBits), double(longestClockBits)}, words.data(), count);
    count = clockRises = longestClockBits = 0;
    shortestClockBits = ~0u;
  }

 private:
  static constexpr uint32_t UNKNOWN = 1u << 30, BAD_PAIR = 1u << 31, LOW_BITS = 1 | 1 << 10 | 1 << 20;
  static constexpr size_t CALIBRATION_CHANGES = 256;
  /** A clock that starts, or a reset, can leave a gap of half a period, which must not be taken for the period. */
  static constexpr size_t ODD_GAPS = 4;
  /** So many of the shortest gaps in a row are those between pixels, and not between syncs. */
  static constexpr int BUSY_GAPS = 3;
  /** A clock above 120 MHz with none slower beside it may be the serializer's, which the design divides by five. */
  static constexpr double SERIAL_CLOCK_PS = 1e6 / 120;
  /** The clock lane has a field beside each of `slots`, or none. */
  std::vector<Field> slots;
  Field negatives;
  std::vector<Field> clockSlots;
  /** The only slot, where it is quicker to reach. */
  Field oneWord;
  uint32_t bits, blockWords;
  double originPs, samples = 0;
  std::vector<uint32_t> words;
  uint32_t count = 0, word = 0, filledBits = 0, lastSeen = 0;
  uint32_t clockRises = 0, clockBits = 0, shortestClockBits = ~0u, longestClockBits = 0;
  bool checksUnknowns, isOneWord, wasClockHigh = true;
  std::vector<double> changesPs;
  std::vector<Clock*> wordClocks;

  uint32_t flagsOf(const Field& slot) const { return checksUnknowns && slot.isUnknown() ? UNKNOWN : 0; }

  void add(uint32_t character) {
    words[count] = character;
    if (++count == blockWords) flush();
  }

  __attribute__((noinline)) void takeOthers() {
    if (bits < 10) return takeBits();
    for (const Field& slot : clockSlots) timeClock(slot.get());
    for (const Field& slot : slots) add(slot.get() | flagsOf(slot));
  }

  void takeBits() {
    const uint32_t value = slots[0].get();
    word |= value << filledBits | flagsOf(slots[0]);
    if (negatives.exists() && (value ^ negatives.get()) != LOW_BITS) word |= BAD_PAIR;
    if (!clockSlots.empty()) timeClock(clockSlots[0].get());
    if ((filledBits += bits) < 10) return;
    add(word);
    word = filledBits = 0;
  }

  /** Takes the clock lane's next bits, the first lowest. */
  void timeClock(uint32_t levels) {
    for (uint32_t rises = levels & ~(levels << 1 | wasClockHigh); rises != 0; rises &= rises - 1) {
      const uint32_t at = __builtin_ctz(rises), periodBits = clockBits + at;
      shortestClockBits = std::min(shortestClockBits, periodBits);
      longestClockBits = std::max(longestClockBits, periodBits);
      clockRises++;
      clockBits = -at;
    }
    clockBits += bits;
    wasClockHigh = levels >> (bits - 1);
  }

  void begin(double firstPs) {
    duePs = originPs = firstPs;
    send(Message::sampling, {periodPs, originPs});
  }

  void calibrate(double settledPs) {
    uint32_t seen = 0;
    for (const Field& slot : slots) seen = 31 * seen + (slot.get() | flagsOf(slot));
    if (seen == lastSeen) return;
    lastSeen = seen;
    changesPs.push_back(settledPs);
    if (changesPs.size() < CALIBRATION_CHANGES) return;

    const double stepPs = findPeriod(), spanPs = settledPs - changesPs[0];
    if (stepPs > 0) {
      periodPs = spanPs / std::round(spanPs / stepPs);
      begin(settledPs + 1.5 * periodPs);
    }
    changesPs.clear();
  }

  bool isGrid(double stepPs) const {
    const auto isOnIt = [&](double ps) { return std::fabs(std::remainder((ps - changesPs.back()) / stepPs, 1)) < 1e-3; };
    return stepPs > 0 && std::all_of(changesPs.begin(), changesPs.end(), isOnIt);
  }

  /**
   * The shortest time between changes, if all the others are multiples of it. A flat picture can have words that change
   * only with the syncs, and then it is the period of the slowest clock that fits. 0 if neither tells.
   */
  double findPeriod() const {
    std::vector<double> gapsPs;
    for (size_t at = 1; at < changesPs.size(); at++) gapsPs.push_back(changesPs[at] - changesPs[at - 1]);
    std::vector<double> sortedPs = gapsPs;
    std::sort(sortedPs.begin(), sortedPs.end());
    const double shortestPs = sortedPs[ODD_GAPS];
    const auto isShortest = [](double gapPs, double ps) { return std::fabs(gapPs / ps - 1) < 1e-3; };
    const bool isBusy = std::search_n(gapsPs.begin(), gapsPs.end(), BUSY_GAPS, shortestPs, isShortest) != gapsPs.end();

    double clockPs = 0;
    if (bits == 10 && !isBusy)
      for (const Clock* clock : wordClocks)
        if (isGrid(2 * clock->halfPeriodPs)) clockPs = std::max(clockPs, 2 * clock->halfPeriodPs);
    if (clockPs < SERIAL_CLOCK_PS && isGrid(5 * clockPs)) return 5 * clockPs;
    return clockPs > 0 ? clockPs : isGrid(shortestPs) ? shortestPs : 0;
  }
};

}  // namespace lab
