/* Prints a hash of each file's pixels as each way of decoding gives them. */
#include <bellevue/bellevue.h>
#include <bellevue/show.h>
#include <stdio.h>

enum { kMaxBytes = 1 << 26 };

static void PrintHash(const uint8_t* bytes, size_t size) {
  uint32_t hash = 0;
  for (size_t i = 0; i < size; ++i) {
    hash = hash * 16777619 + bytes[i];
  }
  printf(" %08x", hash);
}

static int Digest(const uint8_t* file, size_t size) {
  static uint8_t stored[kMaxBytes];
  bellevue_error error;
  uint32_t width = 0;
  uint32_t height = 0;
  uint8_t* rgba = bellevue_load(file, size, &width, &height, &error);
  if (rgba == NULL) {
    puts(error.message);
    return 1;
  }
  PrintHash(rgba, (size_t)width * height * 4);
  bellevue_free(rgba);

  bellevue_look look;
  bellevue_look_init(&look, sizeof look);
  look.scale = 2;
  bellevue_picture picture = {.struct_size = sizeof picture};
  void* shown = NULL;
  bellevue_context context;
  bellevue_context_init(&context, sizeof context);
  context.simd = BELLEVUE_SIMD_PORTABLE;
  if (bellevue_show(file, size, &look, &context, &picture, &shown, &error) != BELLEVUE_OK) {
    puts(error.message);
    return 1;
  }
  PrintHash(shown, (size_t)picture.width * picture.height);
  bellevue_free(shown);

  if (bellevue_decode(file, size, NULL, stored, sizeof stored, 0, NULL) == BELLEVUE_OK) {
    PrintHash(stored, (size_t)width * height);
  }
  puts("");
  return 0;
}

int main(int count, char** arguments) {
  static uint8_t file[kMaxBytes];
  for (int i = 1; i < count; ++i) {
    FILE* stream = fopen(arguments[i], "rb");
    if (stream == NULL) {
      return 1;
    }
    const size_t size = fread(file, 1, sizeof file, stream);
    if (fclose(stream) != 0 || Digest(file, size) != 0) {
      return 1;
    }
  }
  return 0;
}
