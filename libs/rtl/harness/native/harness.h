// The testbench around a user's design. It is the same for every design and simulator: a program, written by
// src/program.ts, says which clocks to run, what to drive and what to record.
#pragma once
#include <cstdint>
#include <string>
#include <vector>

namespace lab {

/** Up to 32 bits of one of the design's signals. */
struct Pin {
  uint32_t* value;
  /** The bits that are neither 0 nor 1. Null if the simulator has no such values. */
  uint32_t* unknown;
  /** Whether the design does nothing with it but wait for it to rise. */
  bool isRiseOnly = false;
};

/** The time to dump into a waveform file. */
struct Window {
  double fromPs, toPs;
  std::string path;
};

void load(const char* programPath, const std::vector<Pin>& pins);
const std::vector<Window>& windows();

/**
 * Reads the outputs as they have settled, and changes the inputs for the next instant at which a clock has an edge.
 * Gives that instant. Ends the process when the run is over.
 */
double step();
/** The instant that the next step will give. */
double nextPs();

/** Sends what is buffered and the reason, and ends the process. */
[[noreturn]] void stop(const char* reason);
/** Called before the process ends. */
extern void (*onExit)();

}  // namespace lab
