// Speaks hdmi-lab's device protocol for devices.v, on a little-endian host. `--fixed` turns the planted bug off.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "Vdevices.h"

int main(int argc, char** argv) {
  const char* role = std::getenv("HDMI_LAB_ROLE");
  Vdevices top;
  top.is_receiver = role && std::strcmp(role, "rx") == 0;
  top.planted_bug = !(argc > 1 && std::strcmp(argv[1], "--fixed") == 0);

  const size_t kSampleWords = 9;
  uint32_t header[2];
  std::vector<uint32_t> words;
  while (std::fread(header, 4, 2, stdin) == 2) {
    const size_t clocks = header[0];
    words.resize(clocks + kSampleWords * header[1]);
    if (std::fread(words.data(), 4, words.size(), stdin) != words.size()) return 1;

    for (size_t clock = 0; clock < clocks; clock++) {
      top.in = words[clock];
      top.clk = 0;
      top.eval();
      top.clk = 1;
      top.eval();
      words[clock] = top.out;
    }

    // DVI has no audio, so no samples go back.
    header[1] = 0;
    std::fwrite(header, 4, 2, stdout);
    std::fwrite(words.data(), 4, clocks, stdout);
    std::fflush(stdout);
  }
  top.final();
}
