// What only C++ can reach, in an application that links the plug-in and routes .tga by itself.
#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imagebuf.h>
#include <OpenImageIO/imagecache.h>
#include <OpenImageIO/imageio.h>
#include <OpenImageIO/texture.h>
#include <OpenImageIO/thread.h>
#include <bellevue/oiio.h>
#include <gtest/gtest.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "support/images.h"

namespace bellevue::test {
namespace {

using OIIO::ImageInput;
using OIIO::ImageOutput;
using OIIO::ImageSpec;
using OIIO::TypeUInt8;
using OIIO::Filesystem::IOMemReader;
using OIIO::Filesystem::IOProxy;
using OIIO::Filesystem::IOVecOutput;

Raster Photo(uint32_t width = 300, uint32_t height = 200) {
  return MakeRaster(Image(width, height, 3), Content::kPhoto);
}

ImageSpec SpecOf(const Raster& raster, const char* compression = "bellevue") {
  ImageSpec spec(static_cast<int>(raster.image.width), static_cast<int>(raster.image.height),
                 static_cast<int>(raster.image.channels), TypeUInt8);
  spec.attribute("compression", compression);
  return spec;
}

// Unlike the library's bare file, this says that the image is untagged.
Bytes Written(const Raster& raster) {
  IOVecOutput sink;
  const auto output = ImageOutput::create("bellevue", &sink);
  EXPECT_TRUE(output->open("", SpecOf(raster)) &&
              output->write_image(TypeUInt8, raster.pixels.data()) && output->close());
  return sink.buffer();
}

Bytes ReadAll(ImageInput& input, int level = 0) {
  Bytes pixels(input.spec_dimensions(0, level).image_bytes());
  EXPECT_TRUE(input.read_image(0, level, 0, -1, TypeUInt8, pixels.data())) << input.geterror();
  return pixels;
}

class ScratchFile {
 public:
  explicit ScratchFile(const Bytes& bytes) {
    std::ofstream(name_.string(), std::ios::binary)
        .write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  }
  ~ScratchFile() { OIIO::Filesystem::remove(name_); }
  [[nodiscard]] OIIO::ustring name() const { return name_; }

 private:
  OIIO::ustring name_{OIIO::Filesystem::unique_path(testing::TempDir() + "%%%%%%%%.tga")};
};

int CountThreads() {
  return static_cast<int>(
      std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}));
}

// The least that a proxy can be: it has no pread. It notes how much it gave, and among how many
// threads.
struct WatchedSource : IOProxy {
  explicit WatchedSource(const Bytes& content) : IOProxy("", Read), bytes(content) {}
  [[nodiscard]] const char* proxytype() const override { return "watched"; }
  [[nodiscard]] size_t size() const override { return bytes.size(); }
  size_t read(void* data, size_t count) override {
    count = std::min(count, bytes.size() - m_pos);
    std::memcpy(data, bytes.data() + m_pos, count);
    m_pos += static_cast<int64_t>(count);
    given += count;
    most_threads = std::max(most_threads, CountThreads());
    return count;
  }

  const Bytes& bytes;
  size_t given = 0;
  int most_threads = 0;
};

struct LimitedSink : IOProxy {
  explicit LimitedSink(size_t capacity) : IOProxy("", Write), room(capacity) {}
  [[nodiscard]] const char* proxytype() const override { return "limited"; }
  size_t write(const void* /*data*/, size_t count) override {
    count = std::min(count, room);
    room -= count;
    most_threads = std::max(most_threads, CountThreads());
    return count;
  }

  size_t room;
  int most_threads = 0;
};

TEST(Routing, RepeatingTheCallDeclaresNothingTwice) {
  EXPECT_EQ(bellevue_oiio_route_tga(), 1);
  const auto formats = OIIO::Strutil::splits(OIIO::get_string_attribute("format_list"), ",");
  for (const char* name : {"bellevue", "targa", "png"}) {
    EXPECT_EQ(std::count(formats.begin(), formats.end(), name), 1) << name;
  }
}

TEST(Proxy, WorksBothWaysUnderEveryName) {
  const Raster photo = Photo();
  for (const auto& [name, compression, format] :
       {std::tuple("memory.btga", "zip", "bellevue"), std::tuple("memory.tga", "rle", "targa"),
        std::tuple("memory.tga", "bellevue", "bellevue")}) {
    IOVecOutput sink;
    const auto output = ImageOutput::create(name, &sink);
    ASSERT_TRUE(output->open(name, SpecOf(photo, compression))) << output->geterror();
    ASSERT_TRUE(output->write_image(TypeUInt8, photo.pixels.data()) && output->close());
    EXPECT_FALSE(OIIO::Filesystem::exists(name));

    IOMemReader source(sink.buffer());
    const auto input = ImageInput::open(name, nullptr, &source);
    ASSERT_TRUE(input) << OIIO::geterror();
    EXPECT_STREQ(input->format_name(), format);
    EXPECT_EQ(ReadAll(*input), photo.pixels);

    IOMemReader again(sink.buffer());
    OIIO::ImageBuf buffer(name, 0, 0, nullptr, nullptr, &again);
    ASSERT_TRUE(buffer.read(0, 0, true, TypeUInt8)) << buffer.geterror();
    EXPECT_EQ(std::memcmp(buffer.localpixels(), photo.pixels.data(), photo.pixels.size()), 0);
  }
}

#if OIIO_VERSION >= 20500
TEST(Proxy, ValidFile) {
  const Bytes file = Encode(Photo());
  IOMemReader ours(file);
  IOMemReader other(file.data() + 1, file.size() - 1);
  EXPECT_TRUE(ImageInput::create("bellevue")->valid_file(&ours));
  EXPECT_FALSE(ImageInput::create("bellevue")->valid_file(&other));
}
#endif

TEST(Proxy, FailingOnTheLastByteIsReported) {
  const Raster photo = Photo();
  LimitedSink sink(Written(photo).size() - 1);
  const auto output = ImageOutput::create("memory.tga", &sink);
  ASSERT_TRUE(output->open("memory.tga", SpecOf(photo)));
  EXPECT_FALSE(output->write_image(TypeUInt8, photo.pixels.data()));
  EXPECT_FALSE(output->close());
  EXPECT_EQ(output->geterror(), "Bellevue: could not write to the IOProxy");
}

TEST(Strides, UpsideDownAndPadded) {
  const Raster photo = Photo();
  const Bytes file = Written(photo);
  for (const OIIO::stride_t pixel : {3, 5}) {
    const OIIO::stride_t row = pixel * 300 + 7;
    Bytes canvas(row * 200);
    uint8_t* top = canvas.data() + row * 199;
    IOMemReader source(file);
    const auto input = ImageInput::open("memory.btga", nullptr, &source);
    ASSERT_TRUE(input->read_image(0, 0, 0, 3, TypeUInt8, top, pixel, -row));
    EXPECT_EQ(canvas[pixel * 299 + 2], photo.Sample(299, 199, 2));

    IOVecOutput sink;
    const auto output = ImageOutput::create("bellevue", &sink);
    ASSERT_TRUE(output->open("", SpecOf(photo)));
    ASSERT_TRUE(output->write_image(TypeUInt8, top, pixel, -row) && output->close());
    EXPECT_EQ(sink.buffer(), file);
  }
}

// Keeps the threads of OpenImageIO's pool busy, so that the work offered to them stays in sight.
class BlockedPool {
 public:
  explicit BlockedPool(int threads = 4) {
    const int others = CountThreads() - pool_->size();
    OIIO::attribute("threads", threads);
    // A thread that the pool has let go could still take a task.
    while (CountThreads() > others + pool_->size()) {
      std::this_thread::yield();
    }
    for (int i = 0; i < pool_->size(); ++i) {
      pool_->push([released = released_](int /*thread*/) { released.wait(); });
    }
    while (jobs() != 0) {
      std::this_thread::yield();
    }
  }
  ~BlockedPool() {
    release_.set_value();
    while (jobs() != 0) {
      std::this_thread::yield();
    }
  }
  [[nodiscard]] size_t jobs() const { return pool_->jobs_in_queue(); }

 private:
  OIIO::thread_pool* pool_ = OIIO::default_thread_pool();
  std::promise<void> release_;
  std::shared_future<void> released_ = release_.get_future();
};

TEST(Threads, WorkGoesToThePoolAndNeverWaitsForIt) {
  const Raster photo = Photo(2048, 2048);
  const Bytes file = Written(photo);
  for (const int threads : {1, 3}) {
    const BlockedPool pool;
    const int before = CountThreads();
    WatchedSource source(file);
    const auto input = ImageInput::open("memory.tga", nullptr, &source);
    input->threads(threads);
    EXPECT_EQ(ReadAll(*input), photo.pixels);
    const size_t jobs_of_reading = pool.jobs();
    EXPECT_EQ(jobs_of_reading > 0, threads > 1);

    LimitedSink sink(file.size());
    const auto output = ImageOutput::create("memory.tga", &sink);
    ASSERT_TRUE(output->open("memory.tga", SpecOf(photo)));
    output->threads(threads);
    EXPECT_TRUE(output->write_image(TypeUInt8, photo.pixels.data()) && output->close());
    EXPECT_EQ(pool.jobs() > jobs_of_reading, threads > 1);
    EXPECT_LE(std::max(source.most_threads, sink.most_threads), before);
  }
}

TEST(Threads, OpenFilesHoldNoneAndAForkedChildReadsOnAndCloses) {
  OIIO::attribute("threads", 4);
  const ScratchFile file(Encode(MakeRaster(Image(1024, 1024, 4), Content::kPhoto)));
  const int before = CountThreads();
  std::vector<std::unique_ptr<ImageInput>> inputs;
  Bytes pixels;
  for (int i = 0; i < 20; ++i) {
    inputs.push_back(ImageInput::open(file.name().string()));
    pixels = ReadAll(*inputs.back());
  }
  EXPECT_LE(CountThreads(), before);

  const pid_t child = fork();
  if (child == 0) {
    inputs.push_back(ImageInput::open(file.name().string()));
    const bool sound = std::all_of(inputs.begin(), inputs.end(), [&](const auto& input) {
      return ReadAll(*input) == pixels && input->close();
    });
    inputs.clear();
    _exit(sound ? 0 : 1);
  }
  int status = -1;
  EXPECT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
  EXPECT_EQ(ReadAll(*inputs.front()), pixels);
}

TEST(Threads, TheDefaultCountFollowsTheAffinity) {
  const Bytes file = Encode(Photo(2048, 2048));
  const BlockedPool pool(0);
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof(all), &all), 0);
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  for (const cpu_set_t& allowed : {one, all}) {
    ASSERT_EQ(sched_setaffinity(0, sizeof(allowed), &allowed), 0);
    IOMemReader source(file);
    ReadAll(*ImageInput::open("memory.btga", nullptr, &source));
    EXPECT_EQ(pool.jobs() > 0, CPU_COUNT(&allowed) > 1);
  }
}

TEST(Routing, AnOrdinaryTgaThatIsNotClosedIsStillReplaced) {
  const Raster photo = Photo();
  const ScratchFile file(Bytes{1});
  auto output = ImageOutput::create("tga");
  ASSERT_TRUE(output->open(file.name().string(), SpecOf(photo, "rle")));
  ASSERT_TRUE(output->write_image(TypeUInt8, photo.pixels.data()));
  output.reset();
  const auto input = ImageInput::open(file.name().string());
  ASSERT_TRUE(input);
  EXPECT_EQ(ReadAll(*input), photo.pixels);
}

ImageSpec MipmapHint() {
  ImageSpec config;
  config.attribute("bellevue:mipmap", 1);
  return config;
}

TEST(Cache, ManyThreadsReadOneFileAtEveryLevel) {
  Settings lossy;
  lossy.quality = 80;
  const Bytes bytes = Encode(Photo(900, 700), lossy);
  const ScratchFile file(bytes);
  std::vector<Raster> levels;
  for (uint32_t scale = 1; scale <= BELLEVUE_MAX_SCALE; scale *= 2) {
    levels.push_back(Decode(bytes, View(scale)));
  }

  for (const bool mipmap : {false, true}) {
    auto cache = OIIO::ImageCache::create(false);
    cache->attribute("autotile", 64);
    const ImageSpec config = mipmap ? MipmapHint() : ImageSpec();
    ASSERT_TRUE(cache->add_file(file.name(), nullptr, &config));
    std::atomic<int> matches = 0;
    const auto read_crops = [&](int seed) {
      Random random(seed);
      for (int i = 0; i < 25; ++i) {
        const int level = mipmap ? random.Between(0, 5) : 0;
        const Raster& whole = levels[level];
        const int x = random.Between(0, static_cast<int>(whole.image.width) - 20);
        const int y = random.Between(0, static_cast<int>(whole.image.height) - 20);
        Bytes crop(20 * 20 * 3);
        matches += cache->get_pixels(file.name(), 0, level, x, x + 20, y, y + 20, 0, 1, TypeUInt8,
                                     crop.data()) &&
                   crop == Crop(whole, x, y, 20, 20).pixels;
      }
    };
    std::vector<std::thread> readers(8);
    for (int seed = 0; std::thread & reader : readers) {
      reader = std::thread(read_crops, ++seed);
    }
    for (std::thread& reader : readers) {
      reader.join();
    }
    EXPECT_EQ(matches, 8 * 25);
    OIIO::ImageCache::destroy(cache);
  }
}

TEST(Mipmap, ATileOrAThumbnailReadsLittleOfTheFile) {
  Settings lossy;
  lossy.quality = 90;
  const Bytes file = Encode(Photo(2048, 2048), lossy);
  WatchedSource source(file);
  const auto input = ImageInput::create("bellevue");
  input->set_ioproxy(&source);
  ImageSpec spec;
  ASSERT_TRUE(input->open("", spec, MipmapHint()));
  Bytes tile(spec.tile_bytes());
  ASSERT_TRUE(input->read_tile(spec.tile_width, spec.tile_height, 0, TypeUInt8, tile.data()));
  OIIO::ImageBuf thumbnail;
  ASSERT_TRUE(input->get_thumbnail(thumbnail, 0));
  EXPECT_LT(source.given, file.size() / 3);
}

TEST(Mipmap, TextureSystemFiltersWithoutMaketx) {
  Raster stripes(Image(512, 512, 1));
  for (size_t i = 0; i < stripes.pixels.size(); ++i) {
    stripes.pixels[i] = i % 4 < 2 ? 0 : 255;
  }
  const ScratchFile file(Encode(stripes));
  auto cache = OIIO::ImageCache::create(false);
  cache->attribute("accept_untiled", 0);
  cache->attribute("accept_unmipped", 0);
  const ImageSpec config = MipmapHint();
  ASSERT_TRUE(cache->add_file(file.name(), nullptr, &config)) << cache->geterror();
  auto textures = OIIO::TextureSystem::create(false, cache);

  const auto look_up = [&](float footprint) {
    OIIO::TextureOpt options;
    float value = -1;
    EXPECT_TRUE(textures->texture(file.name(), options, 256.5F / 512, 0.5F, footprint, 0, 0,
                                  footprint, 1, &value));
    return value;
  };
  EXPECT_LT(look_up(0), 0.2);
  EXPECT_NEAR(look_up(0.1F), 0.5, 0.01);
  OIIO::TextureSystem::destroy(textures);
  OIIO::ImageCache::destroy(cache);
}

TEST(Copying, AChannelThatKeepsItsTypeKeepsItsBits) {
  ImageSpec spec(1, 1, 2, OIIO::TypeFloat);
  spec.channelnames = {"Z", "id"};
  spec.channelformats = {OIIO::TypeFloat, OIIO::TypeUInt32};
  const std::array<uint32_t, 2> pixel = {0, 0x12345679};
  IOVecOutput first;
  auto output = ImageOutput::create("bellevue", &first);
  ASSERT_TRUE(output->open("", spec) && output->write_image(OIIO::TypeUnknown, pixel.data()) &&
              output->close());

  const ScratchFile source(first.buffer());
  spec.channelformats[0] = OIIO::TypeHalf;
  IOVecOutput second;
  output = ImageOutput::create("bellevue", &second);
  ASSERT_TRUE(output->open("", spec) &&
              output->copy_image(ImageInput::open(source.name().string()).get()) &&
              output->close());

  const ScratchFile copy(second.buffer());
  uint32_t id = 0;
  ASSERT_TRUE(
      ImageInput::open(copy.name().string())->read_image(0, 0, 1, 2, OIIO::TypeUInt32, &id));
  EXPECT_EQ(id, pixel[1]);
}

}  // namespace
}  // namespace bellevue::test

int main(int argc, char** argv) {
  if (bellevue_oiio_route_tga() != 1) {
    return 1;
  }
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
