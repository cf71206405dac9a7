/* Bellevue: any file, as the caller wants to see it. Strides and errors are as in bellevue.h.
 *
 *   uint32_t width, height;
 *   uint8_t* rgba = bellevue_load(file, file_size, &width, &height, NULL);
 */
#ifndef BELLEVUE_SHOW_H_
#define BELLEVUE_SHOW_H_

#include <bellevue/bellevue.h>
#include <bellevue/pixels.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

/* The main picture in 8-bit RGBA with straight alpha, top row first; or NULL if that fails. Half
 * and float become sRGB. Release it with bellevue_free. */
BELLEVUE_API uint8_t* bellevue_load(const void* file, size_t file_size, uint32_t* width,
                                    uint32_t* height, bellevue_error* error);

/* Alpha is opaque where the picture has none. The grey of a colour picture is its BT.709 luma. */
enum {
  BELLEVUE_LAYOUT_OWN = 0, /* The one of the next four that has the picture's channels. */
  BELLEVUE_LAYOUT_GREY = 1,
  BELLEVUE_LAYOUT_GREY_ALPHA = 2,
  BELLEVUE_LAYOUT_RGB = 3,
  BELLEVUE_LAYOUT_RGBA = 4,
  BELLEVUE_LAYOUT_BGRA = 5
};

/* In place of a sample type: that of the picture's channels, or float if they differ. */
#define BELLEVUE_TYPE_OWN 0xFFU

/* bellevue_look_init gives the look of bellevue_load. */
typedef struct bellevue_look {
  size_t struct_size;
  const char* channels; /* A layer, or a list as in channels.h. NULL is the main picture. */
  uint32_t layout;
  uint32_t type;
  uint32_t alpha;     /* A BELLEVUE_ALPHA_ value. */
  uint32_t curve;     /* A BELLEVUE_CURVE_ value. */
  float exposure;     /* As in bellevue_conversion. */
  uint32_t bottom_up; /* 1 puts the bottom row first. */
  /* A reduced picture is aligned as by bellevue_decoder_align. */
  uint32_t scale;          /* A power of two up to 65536 that divides the sides; 0 means 1. */
  uint32_t fit_side;       /* If not 0, it chooses the scale instead. */
  int32_t fit;             /* How: a BELLEVUE_FIT_ value. */
  uint32_t weigh_by_alpha; /* As bellevue_decoder_weigh_by_alpha. */
  /* A part of the reduced picture, from its top left, as in bellevue_view. */
  uint32_t x;
  uint32_t y;
  uint32_t width;
  uint32_t height;
} bellevue_look;

BELLEVUE_API void bellevue_look_init(bellevue_look* look, size_t struct_size);

/* What a look gives of one file. */
typedef struct bellevue_picture {
  size_t struct_size;
  uint32_t width;
  uint32_t height;
  uint32_t layout;
  uint32_t channel_count;
  uint32_t type;
  uint32_t premultiplied;
  uint32_t scale;
  uint32_t effects;      /* BELLEVUE_EFFECT_ bits. */
  uint32_t source_count; /* The file's channels that it shows, as bellevue_pick_picture gives. */
  uint32_t sources[4];
  uint32_t reserved; /* 0. */
} bellevue_picture;

/* Decodes a file to tightly packed rows. NULL for look or context means the defaults, and the
 * context's `frames` is not needed. With NULL for `pixels`, it only describes the picture.
 * Release `*pixels` with bellevue_free, or with the context's `release` if it has one. */
BELLEVUE_API bellevue_status bellevue_show(const void* file, size_t file_size,
                                           const bellevue_look* look,
                                           const bellevue_context* context,
                                           bellevue_picture* picture, void** pixels,
                                           bellevue_error* error);

/* The same for rows that are read at will, into the caller's memory: later reads give the picture.
 * It replaces the decoder's view, selection and weighing, and setting any of those first makes it
 * like a new decoder again. */
BELLEVUE_API bellevue_status bellevue_decoder_show(bellevue_decoder* decoder,
                                                   const bellevue_look* look,
                                                   bellevue_picture* picture,
                                                   bellevue_error* error);

/* The picture's effects, with those that the rows read so far have added. */
BELLEVUE_API uint32_t bellevue_decoder_effects(const bellevue_decoder* decoder);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_SHOW_H_ */
