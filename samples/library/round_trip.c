/* Encodes a picture in memory, lossless and lossy, and decodes it again. */
#include <bellevue/bellevue.h>
#include <stdio.h>
#include <stdlib.h>

enum { kWidth = 320, kHeight = 200, kChannels = 3, kSize = kWidth * kHeight * kChannels };

static void Draw(uint8_t* pixels) {
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      *pixels++ = (uint8_t)(255 * x / kWidth);
      *pixels++ = (uint8_t)(255 * y / kHeight);
      *pixels++ = (uint8_t)(255 * x * y / (kWidth * kHeight));
    }
  }
}

static int LargestDifference(const uint8_t* a, const uint8_t* b) {
  int largest = 0;
  for (int i = 0; i < kSize; ++i) {
    const int difference = abs(a[i] - b[i]);
    largest = difference > largest ? difference : largest;
  }
  return largest;
}

static bellevue_status RoundTrip(const uint8_t* pixels, int quality, bellevue_error* error) {
  static uint8_t decoded[kSize];
  const bellevue_image image = {.struct_size = sizeof(image),
                                .width = kWidth,
                                .height = kHeight,
                                .channels = kChannels,
                                .bits = 8};
  bellevue_settings settings;
  bellevue_settings_init(&settings, sizeof(settings));
  settings.quality = quality;

  uint8_t* file = NULL;
  size_t size = 0;
  bellevue_status status =
      bellevue_encode(&image, pixels, 0, &settings, NULL, NULL, &file, &size, error);
  if (status != BELLEVUE_OK) {
    return status;
  }
  /* For a file from elsewhere, bellevue_probe tells how much room its pixels need. */
  status = bellevue_decode(file, size, NULL, decoded, sizeof(decoded), 0, error);
  bellevue_free(file);
  if (status == BELLEVUE_OK) {
    printf("quality %d: %zu bytes, largest error %d\n", quality, size,
           LargestDifference(pixels, decoded));
  }
  return status;
}

int main(void) {
  static uint8_t pixels[kSize];
  Draw(pixels);
  bellevue_error error;
  if (RoundTrip(pixels, 100, &error) != BELLEVUE_OK ||
      RoundTrip(pixels, 85, &error) != BELLEVUE_OK) {
    fprintf(stderr, "round_trip: %s\n", error.message);
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
