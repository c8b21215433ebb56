// The ways in which a transmitter takes sound.
#pragma once
#include "clock.h"
#include "noise.h"

namespace lab {

/** Noise as PCM, as the payload of IEC 61937 bursts, or as one-bit audio. */
class Sound {
 public:
  explicit Sound(Reader& read)
      : seed(read.whole()), streamBits(read.whole()), framesPerWord(read.whole()), periodFrames(read.whole()),
        header{0xf872, 0x4e1f, read.whole(), read.whole()}, payloadWords(read.whole()) {}

  /** A port's word: 24 bits, or the next bits of a one-bit stream with the earliest highest. */
  uint32_t at(uint32_t index, uint32_t channel) const {
    if (streamBits > 0) return streamAt(uint64_t(index) * streamBits, channel);
    if (periodFrames == 0) return soundOf(seed, index, channel) >> 8;
    return channel < 2 * framesPerWord ? burstAt(index * framesPerWord + channel / 2, channel & 1) << 8 : 0;
  }

 private:
  static constexpr uint32_t STREAM_WORD_BITS = 28, HEADER_WORDS = 4;
  /** `streamBits` is 0 but for one-bit audio, and `periodFrames` but for bursts. */
  uint32_t seed, streamBits, framesPerWord, periodFrames, header[HEADER_WORDS], payloadWords;

  uint32_t burstAt(uint32_t frame, uint32_t side) const {
    const uint32_t place = 2 * (frame % periodFrames) + side;
    if (place < HEADER_WORDS) return header[place];
    return place < HEADER_WORDS + payloadWords ? soundOf(seed, frame, side) >> 16 : 0;
  }

  uint32_t streamAt(uint64_t bit, uint32_t channel) const {
    const auto word = [&](uint32_t later) { return uint64_t(soundOf(seed, bit / STREAM_WORD_BITS + later, channel) >> 4); };
    return (word(0) << STREAM_WORD_BITS | word(1)) >> (2 * STREAM_WORD_BITS - bit % STREAM_WORD_BITS - streamBits);
  }
};

/** High for one clock at a mean rate, given as a share of its clock's. */
class Pulse : public Driver {
 public:
  explicit Pulse(Reader& read) : pin(read.field()), share(read.real()) {}

  void fall() override { tick(); }

  bool tick() {
    const bool isDue = (phase += share) >= 1 - 1e-9;
    if (isDue) phase -= 1;
    if (isDue != wasDue) pin.set(wasDue = isDue);
    return isDue;
  }

 private:
  Field pin;
  double share, phase = 0;
  bool wasDue = false;
};

/** A word for each channel. It changes with the strobe, or after the design's request has taken it. */
class SampleDriver : public Driver {
 public:
  explicit SampleDriver(Reader& read)
      : channels(read.fields()), sound(read), request(read.field()), strobe(read) {
    needsRise = request.exists();
  }

  void rise() override { isTaken = request.get(); }

  void fall() override {
    if (!(needsRise ? isTaken : strobe.tick())) return;
    isTaken = false;
    for (size_t channel = 0; channel < channels.size(); channel++) channels[channel].set(sound.at(index, channel));
    index++;
  }

 private:
  std::vector<Field> channels;
  Sound sound;
  uint32_t index = 0;
  Field request;
  Pulse strobe;
  bool isTaken = true;
};

/** I2S: left while word select is low, and the top bit one clock after it changes. Either side may make word select. */
class I2sDriver : public Driver {
 public:
  explicit I2sDriver(Reader& read)
      : lines(read.fields()), sound(read), select(read.field()), slotBits(read.whole()) {}

  void fall() override {
    for (size_t line = 0; line < lines.size(); line++)
      lines[line].set(bit < 24 ? sound.at(index, 2 * line + isRight) >> (23 - bit) : 0);
    bit++;
    if (slotBits > 0 && bit == slotBits) select.set(!isRight);
    if (bool(select.get()) == isRight) return;
    index += isRight;
    isRight = !isRight;
    bit = 0;
  }

 private:
  std::vector<Field> lines;
  Sound sound;
  Field select;
  /** 0 if the design makes word select. */
  uint32_t slotBits, index = 0, bit = 0;
  bool isRight = false;
};

}  // namespace lab
