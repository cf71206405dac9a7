/* Bellevue: what every host does to pixels on their way to or from a file.
 *
 * Pixels, strides and errors are as in bellevue.h. Any number of threads may call these
 * functions at once.
 */
#ifndef BELLEVUE_PIXELS_H_
#define BELLEVUE_PIXELS_H_

#include <bellevue/bellevue.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

/* ---- Converting rows ----------------------------------------------------------------------- */

enum {
  BELLEVUE_ALPHA_AS_STORED = 0,
  BELLEVUE_ALPHA_STRAIGHT = 1,
  BELLEVUE_ALPHA_PREMULTIPLIED = 2
};

/* What becomes of colour. Alpha and data are left as they are. */
enum {
  BELLEVUE_CURVE_AS_STORED = 0,
  BELLEVUE_CURVE_SRGB = 1,   /* From the image's curve and primaries to those of sRGB. */
  BELLEVUE_CURVE_LINEAR = 2, /* To linear light with the same primaries as sRGB. */
  BELLEVUE_CURVE_AUTO = 3    /* sRGB where half or float become integers, and else as stored. */
};

enum {
  BELLEVUE_ROUND_NEAREST = 0,
  BELLEVUE_ROUND_DOWN = 1 /* As OpenImageIO's TGA reader does. */
};

/* In place of a channel's number. */
#define BELLEVUE_CHANNEL_OPAQUE 0xFFFFFFFFU /* All ones, or 1.0. */
#define BELLEVUE_CHANNEL_LUMA 0xFFFFFFFEU   /* The grey of the image's main picture. */

/* All zeros change nothing. */
typedef struct bellevue_conversion {
  size_t struct_size;
  const bellevue_selected* channels; /* As in bellevue_decoder_select. */
  uint32_t channel_count;
  uint32_t alpha;
  uint32_t curve;
  /* In stops, from -64 to 64. It scales the light, or without a curve the samples: those of colour,
   * or those of data if no colour is selected. */
  float exposure;
  /* For a host that premultiplies in its own way: by a power of alpha (0 means 1), and rounding
   * down where grey or RGB with alpha keep their 8 or 16 bits. */
  float alpha_exponent;
  int32_t rounding;
} bellevue_conversion;

/* What a conversion does, for a host that must relabel the pixels or tell its user. */
enum {
  BELLEVUE_EFFECT_RECOLORED = 1,         /* The curve or the primaries change. */
  BELLEVUE_EFFECT_ALPHA_CONVERTED = 2,   /* Colour is multiplied or divided by alpha. */
  BELLEVUE_EFFECT_UNKNOWN_COLOR = 4,     /* The image's curve or primaries had to be guessed. */
  BELLEVUE_EFFECT_CHANNELS_LEFT_OUT = 8, /* The image has more than is selected. */
  /* These depend on the pixels. */
  BELLEVUE_EFFECT_CLIPPED = 16,             /* A value was outside an integer type's range. */
  BELLEVUE_EFFECT_BRIGHTER_THAN_ALPHA = 32, /* Straight alpha clipped an integer colour. */
  BELLEVUE_EFFECT_LIGHT_HIDDEN = 64,        /* Straight alpha hides light under alpha 0. */
  BELLEVUE_EFFECT_HIDDEN_ERASED = 128       /* Premultiplying erased colour under alpha 0. */
};

typedef struct bellevue_converter bellevue_converter;

/* Prepares to convert pixels of the channels of `image`, whose size is not used. The metadata and
 * the attachment of attributes.h tell its colour and its AlphaExponent, and may be absent. */
BELLEVUE_API bellevue_status bellevue_converter_create(
    const bellevue_frame* image, const bellevue_metadata* metadata, bellevue_bytes attributes,
    const bellevue_conversion* conversion, bellevue_converter** converter, bellevue_error* error);

/* The rows may be the same, unless the pixels grow. Any number of threads may call it at once. */
BELLEVUE_API bellevue_status bellevue_converter_run(bellevue_converter* converter, const void* from,
                                                    ptrdiff_t from_stride, void* to,
                                                    ptrdiff_t to_stride, uint32_t width,
                                                    uint32_t row_count, bellevue_error* error);

/* BELLEVUE_EFFECT_ bits, with those of the rows converted so far. */
BELLEVUE_API uint32_t bellevue_converter_effects(const bellevue_converter* converter);

BELLEVUE_API void bellevue_converter_destroy(bellevue_converter* converter);

/* ---- Alpha ----------------------------------------------------------------------------------
 *
 * Both conversions work in place on `row_count` rows of `image->width` pixels, and leave an image
 * without alpha as it is. They do not consult `image->premultiplied`. */

/* Multiplies colour by alpha raised to `gamma`, which is 1 but for a host that does otherwise. */
BELLEVUE_API bellevue_status bellevue_premultiply(const bellevue_image* image, void* pixels,
                                                  ptrdiff_t stride, uint32_t row_count,
                                                  int32_t rounding, float gamma,
                                                  bellevue_error* error);

/* Divides colour by the same, to the nearest value, and leaves colour under alpha 0 as it is.
 * Premultiplying to the nearest value gives the same pixels back, unless a colour was brighter
 * than its alpha allows. `*clipped`, if not NULL, is set to 1 if one was, and otherwise to 0. */
BELLEVUE_API bellevue_status bellevue_unpremultiply(const bellevue_image* image, void* pixels,
                                                    ptrdiff_t stride, uint32_t row_count,
                                                    float gamma, int32_t* clipped,
                                                    bellevue_error* error);

/* ---- Reduced sizes ------------------------------------------------------------------------- */

enum {
  BELLEVUE_FIT_WITHIN = 0, /* Reduce until the longer side is at most `side`. */
  BELLEVUE_FIT_COVER = 1   /* Reduce while it stays at least `side`, for a host that resamples. */
};

/* Chooses the power of two by which to reduce `image`, from 1 up to `largest_scale`. That is
 * BELLEVUE_MAX_SCALE for a bellevue_view, or more for a host that halves further by itself. */
BELLEVUE_API bellevue_status bellevue_scale_to_fit(const bellevue_image* image, uint32_t side,
                                                   int32_t fit, uint32_t largest_scale,
                                                   uint32_t* scale, bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_PIXELS_H_ */
