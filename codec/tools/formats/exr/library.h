// What the program asks of the OpenEXR library. That takes milliseconds to load, so it is linked
// to a module of its own, which is opened at the first OpenEXR file.
#ifndef BELLEVUE_TOOLS_FORMATS_EXR_LIBRARY_H_
#define BELLEVUE_TOOLS_FORMATS_EXR_LIBRARY_H_

#include <bellevue/windows.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "io/bytes.h"

namespace bellevue::tools {

// As it lies in the file.
struct ExrAttribute {
  std::string name;
  std::string type;
  std::vector<uint8_t> value;
};

struct ExrLayout {
  Frame frame;
  Windows windows;
  std::vector<std::string> linear_channels;  // Those with the flag pLinear.
};

class ExrInput {
 public:
  virtual ~ExrInput() = default;

  [[nodiscard]] virtual ExrLayout layout() const = 0;
  [[nodiscard]] virtual bool has_levels() const = 0;
  // `frame` is that of the layout, with its channels in any order.
  virtual void ReadRows(const Frame& frame, uint32_t first, uint32_t count, uint8_t* pixels) = 0;
};

class ExrOutput {
 public:
  virtual ~ExrOutput() = default;

  // The names of the attributes that OpenEXR would not take.
  [[nodiscard]] virtual std::vector<std::string> refused() const = 0;
  // Rows must come in multiples of this, unless it is 0.
  [[nodiscard]] virtual uint32_t batch_rows() const = 0;
  virtual void WriteRows(const uint8_t* pixels, uint32_t count) = 0;
  virtual void Finish() = 0;
};

class ExrLibrary {
 public:
  using Read = Decoder::Read;
  using Write = std::function<void(uint64_t offset, Bytes bytes)>;

  virtual ~ExrLibrary() = default;

  [[nodiscard]] virtual std::unique_ptr<ExrInput> Open(Read read, uint64_t length,
                                                       size_t threads) const = 0;
  [[nodiscard]] virtual std::unique_ptr<ExrOutput> Create(
      Write write, const ExrLayout& layout, const std::vector<ExrAttribute>& attributes,
      size_t threads) const = 0;
};

// Fails if the program was built or installed without it.
const ExrLibrary& LoadExrLibrary();

}  // namespace bellevue::tools

// The module's one export. Null for a program of another release.
extern "C" const bellevue::tools::ExrLibrary* BellevueExrLibrary(int release);

#endif  // BELLEVUE_TOOLS_FORMATS_EXR_LIBRARY_H_
