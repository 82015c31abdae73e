// What the drivers share. Each is run as `driver INPUT OUTPUT`, and both files are plain arrays of float32.
#pragma once
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

inline std::vector<float> readFloats(const char* path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  if (!file) {
    std::perror(path);
    std::exit(1);
  }
  std::vector<float> numbers(file.tellg() / sizeof(float));
  file.seekg(0).read(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(float));
  return numbers;
}

inline bool writeFloats(const char* path, const std::vector<float>& numbers) {
  std::ofstream file(path, std::ios::binary);
  return file.write(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(float)).flush().good();
}

template <typename Work>
float millisecondsOf(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<float, std::milli>(std::chrono::steady_clock::now() - start).count();
}
