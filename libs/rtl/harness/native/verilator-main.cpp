// Runs the harness against a Verilated design. pins.h, which is written for each design, reaches the wrapper's ports.
#include <cmath>
#include <cstdlib>

#include "Vtop.h"
#include "cycle.h"
#include "pins.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

// Verilator calls these for $finish, $stop, $fatal, a failed assertion, logic that never settles, and a warning.
void vl_finish(const char* file, int line, const char*) {
  lab::stop(("$finish was called at " + std::string(file) + ":" + std::to_string(line)).c_str());
}
void vl_stop(const char* file, int line, const char*) {
  lab::stop(("$stop, $fatal or a failed assertion ended it at " + std::string(file) + ":" + std::to_string(line)).c_str());
}
void vl_fatal(const char*, int, const char*, const char* message) {
  const bool isLoop = std::string(message).find("converge") != std::string::npos;
  lab::stop(isLoop ? "its logic never settles, as in a combinational loop" : message);
}
void vl_warn(const char* file, int line, const char*, const char* message) {
  if (std::string(message).find("file not found") != std::string::npos)
    lab::stop(("$readmem cannot find " + std::string(file) + ". If the design builds that name itself, list the file under `files` in a binding").c_str());
  printf("%%Warning: %s:%d: %s\n", file, line, message);
}

/** Arguments: the program, then what unknown values become (0, 1, or 2 for random), then the seed for that. */
int main(int, char** arguments) {
  // What a design printed before it hung must not stay in a buffer.
  setvbuf(stdout, nullptr, _IOLBF, 0);
  VerilatedContext context;
  context.commandArgs(1, arguments);
  context.randReset(atoi(arguments[2]));
  context.randSeed(atoi(arguments[3]));
  context.threads(1);
  context.traceEverOn(VM_TRACE);
  Vtop top(&context, "");
  const std::vector<lab::Pin> pins = pinsOf(top);
  for (const lab::Pin& pin : pins) *pin.value = 0;
  lab::load(arguments[1], pins);
  const int64_t ticksPerPs = std::llround(std::pow(10, -12 - context.timeprecision()));
  const auto start = [&] {
    lab::step();
    driveBits(top);
    top.eval();
    makeFirstEdges(top);
    top.eval();
  };

#if VM_TRACE
  static VerilatedVcdC vcd;
  top.trace(&vcd, 99);
  start();
  lab::onExit = [] { vcd.close(); };
  for (const lab::Window& window : lab::windows()) {
    while (lab::nextPs() <= window.toPs) {
      const double nowPs = lab::step();
      const uint64_t last = context.time();
      context.time(std::llround(nowPs * ticksPerPs));
      driveBits(top);
      top.eval();
      if (nowPs < window.fromPs) continue;
      if (!vcd.isOpen()) vcd.open(window.path.c_str());
      if (context.time() > last) vcd.dump(context.time());
    }
    vcd.close();
  }
#else
  const auto apply = [&](int64_t nowPs) {
    context.time(nowPs * ticksPerPs);
    driveBits(top);
  };
  start();
  for (;;) {
    apply(lab::step());
    top.eval();
    if (lab::Cycle* cycle = lab::nextCycle())
      cycle->run([&](int64_t nowPs) { apply(nowPs), evaluateAgain(top); }, [&] { noteFalls(top); });
  }
#endif
}
