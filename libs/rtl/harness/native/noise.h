// The picture and the sound that go into a design. src/noise.ts has the same, to say what should come out.
#pragma once
#include <cstdint>

namespace lab {

inline uint32_t mix(uint32_t value) {
  value = (value ^ (value >> 16)) * 0x85ebca6bu;
  value = (value ^ (value >> 13)) * 0xc2b2ae35u;
  return value ^ (value >> 16);
}

inline uint32_t lineKey(uint32_t seed, uint32_t frame, uint32_t y) { return mix(seed + frame) + (y << 16); }

/** 32 bits, of which a format takes the top ones. */
inline uint32_t soundOf(uint32_t seed, uint32_t index, uint32_t channel) { return mix(~seed + 8 * index + channel); }

}  // namespace lab
