// Runs the harness against a design under GHDL, as a VPI library. HDMI_LAB_SIGNALS names a file that lists the
// signals, in the order of their pins. GHDL's own dump has no window and no arrays, so the waveform is written here.
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <map>

#include "vpi-signal.h"

namespace {

using lab::VpiSignal;

std::vector<VpiSignal> signals;
std::vector<VpiSignal*> inputs, outputs;
std::ofstream vcd;
std::vector<std::string> dumped;
size_t window = 0;
int64_t nowFs = 0, settledFs = 0;
double settledPs = 0;

void openWaveform(const std::string& path) {
  vcd.open(path);
  // The lab puts the declarations, which name signal n as "sn", before this.
  dumped.assign(signals.size(), "");
}

void dump() {
  const auto& windows = lab::windows();
  if (window == windows.size() || settledPs < windows[window].fromPs) return;
  if (!vcd.is_open()) openWaveform(windows[window].path);
  vcd << '#' << settledFs << '\n';
  for (size_t index = 0; index < signals.size(); index++) {
    if (!signals[index].handle) continue;
    std::string bits = signals[index].text();
    if (bits.size() > signals[index].width) bits.erase(0, bits.size() - signals[index].width);
    for (char& letter : bits)
      letter = letter == '1' || letter == 'H' ? '1' : letter == '0' || letter == 'L' ? '0' : letter == 'Z' ? 'z' : 'x';
    if (bits != dumped[index]) vcd << 'b' << (dumped[index] = bits) << " s" << index << '\n';
  }
  if (lab::nextPs() <= windows[window].toPs) return;
  vcd.close();
  if (++window == windows.size()) lab::stop("the waveforms are written");
}

void callAfter(int64_t delayFs, PLI_INT32 (*routine)(p_cb_data)) {
  s_vpi_time delay{vpiSimTime, PLI_UINT32(delayFs >> 32), PLI_UINT32(delayFs), 0};
  s_cb_data callback{cbAfterDelay, routine, nullptr, &delay, nullptr, 0, nullptr};
  vpi_free_object(vpi_register_cb(&callback));
}

PLI_INT32 step(p_cb_data) {
  dump();
  for (VpiSignal* signal : outputs) signal->read();
  settledPs = lab::step();
  settledFs = nowFs;
  for (VpiSignal* signal : inputs) signal->write();
  nowFs = std::max<int64_t>(nowFs + 1, std::llround(lab::nextPs() * 1000));
  callAfter(nowFs - settledFs, step);
  return 0;
}

/** GHDL 2.0 crashes on the elements of an array if a generic gives their width, so a copy of the process tries first. */
bool isReadable(const std::string& array) {
  constexpr int SURVIVED = 42;
  const pid_t copy = fork();
  if (copy == 0) {
    for (int file = 0; file <= 3; file++) close(file);
    for (VpiSignal& signal : signals)
      if (signal.path == array && signal.find()) signal.text();
    _exit(SURVIVED);
  }
  int status = 0;
  return copy < 0 || (waitpid(copy, &status, 0) == copy && WIFEXITED(status) && WEXITSTATUS(status) == SURVIVED);
}

PLI_INT32 start(p_cb_data) {
  std::ifstream in(getenv("HDMI_LAB_SIGNALS"));
  for (VpiSignal signal; in >> std::quoted(signal.path) >> signal.use >> signal.index >> signal.width;)
    signals.push_back(signal);
  std::vector<lab::Pin> pins;
  std::map<std::string, bool> arrays;
  for (VpiSignal& signal : signals) {
    const bool isElement = signal.index != "whole";
    if (isElement && !arrays.count(signal.path)) arrays[signal.path] = isReadable(signal.path);
    if ((isElement && !arrays[signal.path]) || !signal.find()) signal.handle = nullptr;
    if (signal.use == 0) continue;
    if (!signal.handle) lab::stop(("GHDL gives no access to " + signal.path).c_str());
    signal.values.resize((signal.width + 31) / 32);
    signal.unknowns = signal.values;
    for (size_t pin = 0; pin < signal.values.size(); pin++) pins.push_back({&signal.values[pin], &signal.unknowns[pin]});
    (signal.use == 1 ? outputs : inputs).push_back(&signal);
  }
  lab::load(getenv("HDMI_LAB_PROGRAM"), pins);
  lab::onExit = [] { vcd.close(); };
  for (VpiSignal* signal : inputs) signal->write();
  callAfter(0, step);
  return 0;
}

PLI_INT32 end(p_cb_data) { lab::stop("the simulation was ended, by std.env.finish or a failed assertion"); }

void enroll() {
  s_cb_data callback{cbStartOfSimulation, start, nullptr, nullptr, nullptr, 0, nullptr};
  vpi_register_cb(&callback);
  callback = {cbEndOfSimulation, end, nullptr, nullptr, nullptr, 0, nullptr};
  vpi_register_cb(&callback);
}

}  // namespace

extern "C" {
void (*vlog_startup_routines[])() = {enroll, nullptr};
}
