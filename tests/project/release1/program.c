/* A program of the first release. It is compiled against that release's header, which lies beside
 * it and never changes, and runs on today's library. */
#include <bellevue/bellevue.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kWidth = 900, kHeight = 700, kBytes = kWidth * kHeight * 3 };

static bellevue_error error;

static void Require(int condition, const char* what) {
  if (!condition) {
    fprintf(stderr, "%s failed: %s\n", what, error.message);
    exit(1);
  }
}

static int CountProgress(void* user, double fraction) {
  *(int*)user += fraction >= 0;
  return 0;
}

int main(void) {
  static uint8_t pixels[kBytes];
  static uint8_t decoded[kBytes];
  const bellevue_text text = {BELLEVUE_TEXT_AUTHOR, "A test"};
  bellevue_image image = {sizeof(image), kWidth, kHeight, 3, 8, 0, 0};
  bellevue_metadata metadata = {0};
  bellevue_view view = {sizeof(view), 4, 0, 0, 0, 0, 0};
  /* The library must write nothing past the structs as they were then. */
  struct {
    bellevue_settings settings;
    uint64_t after_settings;
    bellevue_context context;
    uint64_t after_context;
  } guarded;
  bellevue_decoder* decoder = NULL;
  uint8_t* file = NULL;
  size_t size = 0;
  int reports = 0;

  for (size_t i = 0; i < kBytes; ++i) {
    pixels[i] = (uint8_t)(i / 7 + i * i / 100000);
  }
  guarded.after_settings = guarded.after_context = UINT64_MAX;
  bellevue_settings_init(&guarded.settings, sizeof(guarded.settings));
  bellevue_context_init(&guarded.context, sizeof(guarded.context));
  guarded.context.threads = 2;
  guarded.context.progress = CountProgress;
  guarded.context.progress_user = &reports;
  metadata.struct_size = sizeof(metadata);
  metadata.texts = &text;
  metadata.text_count = 1;

  /* As a host that builds a dialog does. */
  for (size_t i = 0; bellevue_option_at(i) != NULL; ++i) {
    const bellevue_option* option = bellevue_option_at(i);
    Require(bellevue_settings_set(&guarded.settings, option->name, option->default_value, &error) ==
                BELLEVUE_OK,
            option->name);
  }
  Require(bellevue_encode(&image, pixels, 0, &guarded.settings, &metadata, &guarded.context, &file,
                          &size, &error) == BELLEVUE_OK,
          "encoding");
  Require(reports > 0, "progress");
  Require(bellevue_probe(file, size, &image, &guarded.settings, NULL, &error) == BELLEVUE_OK,
          "probing");
  Require(image.width == kWidth && guarded.settings.quality == 100, "the header");
  Require(bellevue_decode(file, size, &guarded.context, decoded, kBytes, 0, &error) == BELLEVUE_OK,
          "decoding");
  Require(memcmp(pixels, decoded, kBytes) == 0, "the round trip");

  Require(
      bellevue_decoder_open_memory(file, size, &guarded.context, &decoder, &error) == BELLEVUE_OK,
      "opening");
  Require(bellevue_decoder_describe(decoder, NULL, NULL, &metadata, &error) == BELLEVUE_OK,
          "describing");
  Require(metadata.text_count == 1 && strcmp(metadata.texts[0].value, text.value) == 0, "the text");
  Require(bellevue_decoder_set_view(decoder, &view, &error) == BELLEVUE_OK, "the view");
  Require(view.width == kWidth / 4, "the view's width");
  Require(bellevue_decoder_read_rows(decoder, 0, view.height, decoded, 0, &error) == BELLEVUE_OK,
          "reading");
  bellevue_decoder_destroy(decoder);
  bellevue_free(file);

  guarded.context.limits.max_pixels = 1;
  Require(bellevue_encode(&image, pixels, 0, NULL, NULL, &guarded.context, &file, &size, &error) ==
              BELLEVUE_ERROR_LIMIT,
          "the limit");
  Require(guarded.after_settings == UINT64_MAX && guarded.after_context == UINT64_MAX,
          "the guards");
  puts("works");
  return 0;
}
