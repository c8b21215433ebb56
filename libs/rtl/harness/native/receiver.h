// Feeds a receiver the characters that the lab sends, and records what it makes of them.
#pragma once
#include "clock.h"
#include "messages.h"

namespace lab {

/** At each rising edge with pixels: a word for each field. */
class PixelRecorder : public Driver {
 public:
  explicit PixelRecorder(Reader& read) : enable(read.field()), slots(read.fields()) { needsRise = true; }

  void fall() override {}

  void rise() override {
    if (enable.exists() && !enable.get()) return;
    for (const Field& slot : slots) words.push_back(slot.get() | uint32_t(slot.canBeUnknown() && slot.isUnknown()) << 30);
  }

  void flush() {
    send(Message::outputs, {}, words.data(), words.size());
    words.clear();
  }

 private:
  Field enable;
  std::vector<Field> slots;
  std::vector<uint32_t> words;
};

/** At each rising edge: an event for each strobe that is high, with the number of the character. */
class EventRecorder : public Driver {
 public:
  explicit EventRecorder(Reader& read) : charactersPerClock(read.real()) {
    for (uint32_t left = read.whole(); left > 0; left--) events.push_back({read.field(), read.fields(), {}});
    needsRise = true;
  }

  void fall() override {}

  void rise() override {
    for (size_t kind = 0; kind < events.size(); kind++) {
      Event& event = events[kind];
      if (event.strobe.exists() && !event.strobe.get()) continue;
      values.clear();
      for (const Field& field : event.fields) values.push_back(field.get());
      if (event.strobe.exists() || values != event.last)
        send(Message::event, {double(kind), characters}, values.data(), values.size());
      event.last = values;
    }
    characters += charactersPerClock;
  }

 private:
  /** Without a strobe, it is sent when its values change. */
  struct Event {
    Field strobe;
    std::vector<Field> fields;
    std::vector<uint32_t> last;
  };
  std::vector<Event> events;
  std::vector<uint32_t> values;
  double charactersPerClock, characters = 0;
};

/** For sound on a clock of its own. At each rising edge, or each with a strobe: a word for each field. */
class SoundRecorder : public Driver {
 public:
  explicit SoundRecorder(Reader& read) : strobe(read.field()), fields(read.fields()) { needsRise = true; }

  void fall() override {}

  void rise() override {
    if (strobe.exists() && !strobe.get()) return;
    for (const Field& field : fields) words.push_back(field.get());
    if (words.size() < MESSAGE_WORDS) return;
    send(Message::sound, {}, words.data(), words.size());
    words.clear();
  }

 private:
  static constexpr size_t MESSAGE_WORDS = 64;
  Field strobe;
  std::vector<Field> fields;
  std::vector<uint32_t> words;
};

/** Its clock runs at the rate of the fields: one for each symbol, or one of a few bits. */
class LinkFeeder : public Driver {
 public:
  LinkFeeder(Reader& read, PixelRecorder& recorder) : slots(read.fields()), bits(read.whole()), recorder(recorder) {}

  void fall() override {
    if (bits == 10) {
      for (const Field& slot : slots) slot.set(next());
      return;
    }
    if (sentBits == 0) word = next();
    slots[0].set(word >> sentBits);
    sentBits = (sentBits + bits) % 10;
  }

 private:
  std::vector<Field> slots;
  uint32_t bits, word = 0, sentBits = 0;
  PixelRecorder& recorder;
  std::vector<uint32_t> words;
  size_t at = 0;

  /** Each block from the lab gets one answer, before the next is read. */
  uint32_t next() {
    while (at == words.size()) {
      if (!words.empty()) recorder.flush();
      uint32_t count;
      receive(&count, 1);
      words.resize(count);
      receive(words.data(), count);
      at = 0;
    }
    return words[at++];
  }
};

}  // namespace lab
