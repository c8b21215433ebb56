// What the harness tells the lab, on file descriptor 3, since the design may print. src/simulation.ts reads it.
#pragma once
#include <sys/socket.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "harness.h"

namespace lab {

enum class Message : uint32_t { alive, started, sampling, words, outputs, event, sound, ddc, cec, edges, pll, stopped };

[[noreturn]] inline void quit() {
  if (onExit) onExit();
  fflush(nullptr);
  _exit(0);
}

/** How far the design can run on while the lab is busy. The system may grant less. */
inline void setChannelBytes(int bytes) { setsockopt(3, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof bytes); }

/** Waking the lab costs more than a sign of life is worth, so one waits for the next message, unless that is slow to come. */
inline bool mayWait(Message type) {
  using Time = std::chrono::steady_clock;
  static Time::time_point lastWrite;
  const Time::time_point now = Time::now();
  if (type == Message::alive && now - lastWrite < std::chrono::milliseconds(10)) return true;
  lastWrite = now;
  return false;
}

/** A type, the counts of numbers and of words, then the numbers as doubles and the words. */
inline void send(Message type, std::initializer_list<double> numbers, const uint32_t* words = nullptr, size_t count = 0) {
  static std::vector<char> bytes;
  const uint32_t header[] = {uint32_t(type), uint32_t(numbers.size()), uint32_t(count)};
  const auto append = [](const void* from, size_t size) {
    bytes.insert(bytes.end(), static_cast<const char*>(from), static_cast<const char*>(from) + size);
  };
  append(header, sizeof header);
  append(numbers.begin(), 8 * numbers.size());
  append(words, 4 * count);
  if (mayWait(type)) return;
  for (size_t at = 0; at < bytes.size();) {
    const ssize_t written = write(3, bytes.data() + at, bytes.size() - at);
    if (written <= 0) quit();
    at += written;
  }
  bytes.clear();
}

/** The lab feeds a receiver on standard input, and replies to a message on the descriptor that it came by. */
constexpr int FEED = 0, REPLIES = 3;

/** Waits for words from the lab. Ends the process if no more will come. */
inline void receive(uint32_t* words, size_t count, int descriptor = FEED) {
  for (size_t at = 0; at < 4 * count;) {
    const ssize_t got = read(descriptor, reinterpret_cast<char*>(words) + at, 4 * count - at);
    if (got <= 0) quit();
    at += got;
  }
}

}  // namespace lab
