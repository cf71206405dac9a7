// The pictures that the benchmarks code, and how alike two of them are.
#ifndef BELLEVUE_TESTS_BENCH_PICTURE_H_
#define BELLEVUE_TESTS_BENCH_PICTURE_H_

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <memory>

namespace bellevue::bench {

// Adopts what a codec allocated, so that none is charged for a copy or for zero filling.
struct Buffer {
  Buffer(void* memory, size_t byte_count, void (*release)(void*) = std::free);
  explicit Buffer(size_t byte_count) : Buffer(std::malloc(byte_count), byte_count) {}
  [[nodiscard]] uint8_t* data() const { return static_cast<uint8_t*>(owner.get()); }

  std::unique_ptr<void, void (*)(void*)> owner;
  size_t size;
};

struct Shape {
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t channels = 0;
  uint32_t bits = 8;
  [[nodiscard]] size_t pixel_count() const { return size_t{width} * height; }
  [[nodiscard]] size_t row_bytes() const { return size_t{width} * channels * bits / 8; }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
};

struct Picture {
  explicit Picture(Shape of) : shape(of), pixels(of.size_bytes()) {}
  Picture(Shape of, Buffer adopted) : shape(of), pixels(std::move(adopted)) {}
  [[nodiscard]] uint8_t* row(size_t y) const { return pixels.data() + y * shape.row_bytes(); }

  Shape shape;
  Buffer pixels;
};

// Reads the PPM and PAM files that pictures.py prepares.
Picture ReadPicture(const std::filesystem::path& path);
void WritePpm(const Picture& picture, const std::filesystem::path& path);

bool Identical(const Picture& a, const Picture& b);

inline constexpr double kHighestPsnr = 99;

// For 8-bit RGB and RGBA, in decibels. Luma has JPEG's weights (BT.601) and is not rounded.
struct Psnr {
  double luma;
  double rgb;
};
Psnr Compare(const Picture& a, const Picture& b);

}  // namespace bellevue::bench

#endif  // BELLEVUE_TESTS_BENCH_PICTURE_H_
