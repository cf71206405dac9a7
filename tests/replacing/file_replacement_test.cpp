// On systems where no host is tried. The hosts' own tests go further on Linux.
#include "file_replacement.h"

#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <random>

namespace bellevue::plugin_support {
namespace {

namespace fs = std::filesystem;

class Replacing : public testing::Test {
 protected:
  void SetUp() override { fs::create_directory(folder_); }
  void TearDown() override { fs::remove_all(folder_); }

  void Replace(const std::string& contents, bool commit = true) const {
    const std::u8string name = path_.u8string();
    FileReplacement file({name.begin(), name.end()});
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

 private:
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

}  // namespace
}  // namespace bellevue::plugin_support
