#include "harness.h"

#include <deque>
#include <fstream>
#include <iomanip>
#include <memory>

#include "audio.h"
#include "cycle.h"
#include "link-sampler.h"
#include "pll.h"
#include "receiver.h"
#include "sequence.h"
#include "slow-pins.h"
#include "video.h"

namespace lab {

void (*onExit)() = nullptr;

namespace {

/** Edges closer than this share of the time are one instant: it is a few hundred times what rounding leaves. */
constexpr double SAME_INSTANT = 1 + 1e-13;
/** A cycle cannot start from every instant: a sample that is due then would belong to the period before. */
constexpr int PLAN_TRIES = 2;
constexpr double ALIVE_EVERY_PS = 50e6;
constexpr int CHANNEL_BYTES = 1 << 19;

std::deque<Clock> clocks;
/** The clocks that the harness drives. The slow ones are looked at only when the first of them is due. */
std::vector<Clock*> fastClocks, slowClocks, followedClocks;
std::vector<Pll> plls;
std::vector<Window> traceWindows;
/** Attached once the sequence is done. */
std::vector<std::pair<Clock*, Driver*>> waitingDrivers;
std::unique_ptr<Sequence> sequence;
Clock* sequenceClock;
std::unique_ptr<LinkSampler> sampler;
std::unique_ptr<PixelRecorder> recorder;
std::unique_ptr<DdcBus> ddc;
std::unique_ptr<EdgeRecorder> edges;
std::vector<std::pair<Field, uint32_t>> firstChanges;
double settledPs = 0, slowDuePs = 0, alivePs = 0, endPs = NEVER, noSamplePs = NEVER;
const double* sampleDuePs = &noSamplePs;
bool isStarted = false, mustPoll = true;
int planTries = 0;

Clock& addClock(Field pin, std::vector<Clock*>& list) {
  clocks.emplace_back();
  clocks.back().pin = pin;
  list.push_back(&clocks.back());
  return clocks.back();
}

Driver* readDriver(const std::string& kind, Reader& read) {
  if (kind == "raster") return new RasterDriver(read);
  if (kind == "counters") return new CounterDriver(read);
  if (kind == "request") return new RequestDriver(read);
  if (kind == "stream") return new StreamDriver(read);
  if (kind == "samples") return new SampleDriver(read);
  if (kind == "i2s") return new I2sDriver(read);
  if (kind == "pulse") return new Pulse(read);
  if (kind == "plug") return new HotPlug(read);
  if (kind == "cec") return new CecLine(read);
  if (kind == "feed") return new LinkFeeder(read, *recorder);
  if (kind == "events") return new EventRecorder(read);
  if (kind == "sound") return new SoundRecorder(read);
  if (kind == "record") return (recorder = std::make_unique<PixelRecorder>(read)).get();
  stop("the harness's program has an unknown driver");
}

void readStatement(const std::string& word, Reader& read) {
  if (word == "clock") {
    const Field pin = read.field();
    const double periodPs = read.real(), firstRisePs = read.real();
    addClock(pin, read.whole() ? fastClocks : slowClocks).start(firstRisePs, periodPs);
  } else if (word == "follow") {
    addClock(read.field(), followedClocks);
  } else if (word == "pll") {
    Pll& pll = plls.emplace_back(read);
    for (uint32_t left = read.whole(); left > 0; left--)
      pll.outputs.push_back({&addClock(read.field(), fastClocks), read.field(), read.field(), read.field()});
  } else if (word == "set") {
    const Field field = read.field();
    field.set(read.whole());
  } else if (word == "assert") {
    const Field field = read.field();
    firstChanges.emplace_back(field, read.whole());
  } else if (word == "sequence") {
    sequenceClock = &clocks.at(read.whole());
    sequenceClock->attach((sequence = std::make_unique<Sequence>(read)).get());
  } else if (word == "link") {
    sampleDuePs = &(sampler = std::make_unique<LinkSampler>(read))->duePs;
  } else if (word == "ddc") {
    ddc = std::make_unique<DdcBus>(read);
  } else if (word == "edges") {
    edges = std::make_unique<EdgeRecorder>(read);
  } else if (word == "window") {
    Window& window = traceWindows.emplace_back(Window{read.real(), read.real(), ""});
    read.in >> std::quoted(window.path);
  } else if (word == "channel") {
    setChannelBytes(read.whole());
  } else if (word == "end") {
    endPs = read.real();
  } else {
    Clock* clock = &clocks.at(read.whole());
    waitingDrivers.emplace_back(clock, readDriver(word, read));
  }
}

void start(double nowPs) {
  isStarted = true;
  for (auto& drivers : sequenceClock->drivers) drivers.clear();
  for (const auto& [clock, driver] : waitingDrivers) clock->attach(driver);
  send(Message::started, {nowPs});
  std::vector<Clock*> madeClocks;
  for (const Pll& pll : plls)
    for (const Pll::Output& output : pll.outputs) madeClocks.push_back(output.clock);
  if (sampler) sampler->start(nowPs, madeClocks.empty() ? fastClocks : madeClocks);
  mustPoll = ddc || edges || !plls.empty() || !followedClocks.empty();
}

/** What has to see every instant. */
void poll(double nowPs) {
  for (Pll& pll : plls) pll.poll(settledPs);
  for (Clock* clock : followedClocks) clock->follow();
  if (ddc && isStarted) ddc->poll(settledPs);
  if (edges && isStarted) edges->poll(settledPs);
  if (!isStarted && sequence->isDone()) start(nowPs);
}

void stepSlowly(double nowPs, double duePs) {
  if (nowPs > endPs) quit();
  if (nowPs >= alivePs) {
    send(Message::alive, {nowPs, double(sequence->position)});
    alivePs += ALIVE_EVERY_PS;
  }
  slowDuePs = alivePs;
  planTries = mustPoll ? 0 : PLAN_TRIES;
  // The resets come at an instant of their own, so that an asynchronous one sees an edge.
  if (nowPs == 0) slowDuePs = 1;
  else {
    for (const auto& [field, value] : firstChanges) field.set(value);
    firstChanges.clear();
  }
  for (Clock* clock : slowClocks) {
    if (clock->nextPs <= duePs) clock->toggle();
    slowDuePs = std::min(slowDuePs, clock->nextPs);
  }
}

}  // namespace

void load(const char* programPath, const std::vector<Pin>& pins) {
  setChannelBytes(CHANNEL_BYTES);
  std::ifstream in(programPath);
  Reader read{in, pins};
  for (std::string word; in >> word;) readStatement(word, read);
  if (!in.eof() || !sequence) stop("the harness cannot read its program");
}

const std::vector<Window>& windows() { return traceWindows; }

double nextPs() {
  double earliestPs = slowDuePs;
  for (const Clock* clock : fastClocks) earliestPs = std::min(earliestPs, clock->nextPs);
  return earliestPs;
}

double step() {
  const double nowPs = nextPs(), duePs = nowPs * SAME_INSTANT;
  if (*sampleDuePs < nowPs) sampler->look(settledPs, nowPs);
  if (mustPoll) poll(nowPs);
  if (__builtin_expect(slowDuePs <= duePs, 0)) stepSlowly(nowPs, duePs);
  for (Clock* clock : fastClocks)
    if (clock->nextPs <= duePs) clock->toggle();
  return settledPs = nowPs;
}

Cycle* nextCycle() {
  static Cycle cycle;
  if (planTries == 0) return nullptr;
  const bool isPlanned = cycle.plan(fastClocks, sampler.get(), slowDuePs);
  planTries = isPlanned ? 0 : planTries - 1;
  return isPlanned ? &cycle : nullptr;
}

void stop(const char* reason) {
  if (sampler) sampler->flush();
  if (recorder) recorder->flush();
  std::vector<uint32_t> letters(reason, reason + strlen(reason));
  send(Message::stopped, {}, letters.data(), letters.size());
  quit();
}

}  // namespace lab
