// For every system. On Linux, test_faults.py goes further in each host.
#include "file_replacement.h"

#include <gtest/gtest.h>

#include <array>
#include <fstream>
#include <iterator>
#include <random>

namespace bellevue::support {
namespace {

namespace fs = std::filesystem;

class Replacing : public testing::Test {
 protected:
  void SetUp() override { fs::create_directory(folder_); }
  void TearDown() override { fs::remove_all(folder_); }

  void Replace(const std::string& contents, bool commit = true) const {
    FileReplacement file(Utf8Of(path_));
    file.Write(contents.data(), contents.size());
    if (commit) {
      file.Commit();
    }
  }

  void ExpectOnly(const std::string& contents) const {
    std::ifstream stream(path_, std::ios::binary);
    EXPECT_EQ(std::string(std::istreambuf_iterator<char>(stream), {}), contents);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 1);
  }

  fs::path folder_ = fs::temp_directory_path() / std::to_string(std::random_device()());
  fs::path path_ = folder_ / u8"\u65e5\u672c.tga";
};

TEST_F(Replacing, WritesANewFileAndThenAShorterOne) {
  Replace("one\n\x1a two\r\n");
  ExpectOnly("one\n\x1a two\r\n");
  Replace("3\n");
  ExpectOnly("3\n");
}

TEST_F(Replacing, ChangesNothingWithoutACommit) {
  Replace("old");
  Replace("new", /*commit=*/false);
  ExpectOnly("old");
}

TEST_F(Replacing, WritesThroughHardLinks) {
  Replace("the old contents");
  fs::create_hard_link(path_, folder_ / "link");
  const std::string large(700'000, 'x');
  Replace(large);
  EXPECT_EQ(fs::file_size(folder_ / "link"), large.size());
  Replace("short");
  fs::remove(path_);
  fs::rename(folder_ / "link", path_);
  ExpectOnly("short");
}

TEST_F(Replacing, TakesBytesInAnyOrder) {
  FileReplacement file(Utf8Of(path_));
  const std::array<uint8_t, 2> two = {'a', 'b'};
  file.Write("12", 2);
  file.WriteAt(4, two);
  file.Write("3", 1);
  file.WriteAt(2, two);
  file.Commit();
  ExpectOnly("12abab3");
}

}  // namespace
}  // namespace bellevue::support
