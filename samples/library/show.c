/* Writes the main picture of any Bellevue file as a PAM image, no larger than a size.
 * Usage: show FILE SIDE > OUTPUT */
#include <bellevue/show.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
  FILE* input = argc == 3 ? fopen(argv[1], "rb") : NULL;
  const long size = input != NULL && fseek(input, 0, SEEK_END) == 0 ? ftell(input) : -1;
  void* file = size > 0 && fseek(input, 0, SEEK_SET) == 0 ? malloc((size_t)size) : NULL;
  if (file == NULL || fread(file, (size_t)size, 1, input) != 1) {
    fputs("Usage: show FILE SIDE, with a file that can be read\n", stderr);
    free(file);
    return 2;
  }
  fclose(input);

  bellevue_look look;
  bellevue_look_init(&look, sizeof(look));
  look.curve = BELLEVUE_CURVE_SRGB;
  look.fit_side = (uint32_t)strtoul(argv[2], NULL, 10);
  bellevue_picture picture = {.struct_size = sizeof(picture)};
  void* pixels = NULL;
  bellevue_error error;
  bellevue_show(file, (size_t)size, &look, NULL, &picture, &pixels, &error);
  free(file);
  if (pixels == NULL) {
    fprintf(stderr, "%s: %s\n", argv[1], error.message);
    return 1;
  }
  printf("P7\nWIDTH %u\nHEIGHT %u\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n",
         picture.width, picture.height);
  const size_t rows = fwrite(pixels, (size_t)picture.width * 4, picture.height, stdout);
  bellevue_free(pixels);
  return rows == picture.height && fflush(stdout) == 0 ? 0 : 1;
}
