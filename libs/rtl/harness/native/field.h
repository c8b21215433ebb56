#pragma once
#include <istream>

#include "harness.h"

namespace lab {

/** Up to 32 bits, gathered from any pins. One without pieces reads as 0, and ignores what is written. */
class Field {
 public:
  /** Bits that lie side by side in one pin. */
  struct Piece {
    Pin pin{&nowhere, nullptr};
    /** `mask` and `invert` are in the pin's places, and `turn` rotates those to the value's. */
    uint32_t mask = 0, invert = 0, turn = 0;

    uint32_t get() const { return rotate((*pin.value ^ invert) & mask, turn); }
    uint32_t bitsOf(uint32_t value) const { return (rotate(value, -turn) ^ invert) & mask; }
    void set(uint32_t value) const { *pin.value = (*pin.value & ~mask) | bitsOf(value); }
  };

  Field() = default;

  Field(std::istream& in, const std::vector<Pin>& pins) {
    in >> count;
    for (unsigned index = 0; index < count; index++) {
      unsigned pin, pinShift, width, valueShift, isInverted;
      in >> pin >> pinShift >> width >> valueShift >> isInverted;
      const uint32_t mask = ~0u >> (32 - width) << pinShift;
      const Piece piece{pins.at(pin), mask, isInverted ? mask : 0, valueShift - pinShift};
      if (index < NEAR) near[index] = piece;
      else rest.push_back(piece);
    }
  }

  unsigned pieces() const { return count; }
  const Piece& piece(unsigned index) const { return index < NEAR ? near[index] : rest[index - NEAR]; }
  bool exists() const { return count > 0; }
  bool canBeUnknown() const { return near[0].pin.unknown; }

  uint32_t get() const {
    uint32_t value = near[0].get();
    if (count > 1) value |= near[1].get() | near[2].get();
    if (__builtin_expect(count > NEAR, 0))
      for (const Piece& piece : rest) value |= piece.get();
    return value;
  }

  void set(uint32_t value) const {
    near[0].set(value);
    if (count > 1) near[1].set(value), near[2].set(value);
    if (__builtin_expect(count > NEAR, 0))
      for (const Piece& piece : rest) piece.set(value);
  }

  bool isUnknown() const {
    for (unsigned index = 0; index < count; index++)
      if (const Piece& part = piece(index); part.pin.unknown && (*part.pin.unknown & part.mask)) return true;
    return false;
  }

 private:
  /** A piece for each lane or color is the usual most, and needs no loop. */
  static constexpr unsigned NEAR = 3;
  static inline uint32_t nowhere = 0;
  static uint32_t rotate(uint32_t value, uint32_t left) { return value << (left & 31) | value >> (-left & 31); }

  Piece near[NEAR];
  unsigned count = 0;
  std::vector<Piece> rest;
};

/** Reads the words of a program in order. */
struct Reader {
  std::istream& in;
  const std::vector<Pin>& pins;

  double real() {
    double value = 0;
    in >> value;
    return value;
  }
  uint32_t whole() { return static_cast<uint32_t>(real()); }
  Field field() { return Field(in, pins); }
  std::vector<Field> fields() {
    std::vector<Field> list;
    for (uint32_t left = whole(); left > 0; left--) list.push_back(field());
    return list;
  }
};

}  // namespace lab
