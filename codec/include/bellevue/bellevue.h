/* Bellevue: a fast lossy and lossless image codec stored in TGA files.
 *
 * Pixels are interleaved grey, grey+alpha, RGB or RGBA, top row first. A sample is a uint8_t or a
 * native-endian uint16_t. A stride is the distance in bytes from a row to the one below it: it may
 * be negative, and 0 means tightly packed. Any other channels, half and float among them, make a
 * frame: see bellevue_frame.
 *
 * A struct that begins with `struct_size` may grow in later releases. Set that field to its sizeof
 * before any call that reads or fills it; for options, the *_init function does so.
 *
 * A function that can fail returns a status and, if `error` is not NULL, writes a sentence there
 * that names the cause. The library has no global settings, prints nothing and throws nothing. Use
 * each encoder or decoder from one thread at a time. Callbacks run on the calling thread only,
 * but for the allocator. Between calls the library holds no threads, so a child of fork can go on
 * with its decoders.
 */
#ifndef BELLEVUE_BELLEVUE_H_
#define BELLEVUE_BELLEVUE_H_

/* NOLINTBEGIN(modernize-*): this header is C. */
#include <stddef.h>
#include <stdint.h>

/* The release of this header. */
#define BELLEVUE_VERSION_MAJOR 1
#define BELLEVUE_VERSION_MINOR 1
#define BELLEVUE_VERSION_PATCH 0
#define BELLEVUE_VERSION_NUMBER \
  (BELLEVUE_VERSION_MAJOR * 10000 + BELLEVUE_VERSION_MINOR * 100 + BELLEVUE_VERSION_PATCH)

/* Define BELLEVUE_STATIC to link the static library. */
#if defined(BELLEVUE_STATIC)
#define BELLEVUE_API
#elif defined(_WIN32)
#define BELLEVUE_API __declspec(dllimport)
#elif defined(__GNUC__)
#define BELLEVUE_API __attribute__((visibility("default")))
#else
#define BELLEVUE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library in use, such as "1.1.0". */
BELLEVUE_API const char* bellevue_version(void);

/* ---- Errors -------------------------------------------------------------------------------- */

typedef enum bellevue_status {
  BELLEVUE_OK = 0,
  BELLEVUE_ERROR_ARGUMENT = 1,     /* The caller passed something invalid. */
  BELLEVUE_ERROR_NOT_BELLEVUE = 2, /* Another format, or an ordinary TGA. */
  BELLEVUE_ERROR_UNSUPPORTED = 3,  /* A version, block or sample type unknown to this release. */
  BELLEVUE_ERROR_TRUNCATED = 4,
  BELLEVUE_ERROR_DAMAGED = 5,
  BELLEVUE_ERROR_LIMIT = 6, /* Past one of bellevue_limits. */
  BELLEVUE_ERROR_IO = 7,    /* A read or write callback failed. */
  BELLEVUE_ERROR_MEMORY = 8,
  BELLEVUE_ERROR_CANCELLED = 9,
  BELLEVUE_ERROR_INTERNAL = 10
} bellevue_status;

typedef struct bellevue_error {
  bellevue_status status;
  char message[252];
} bellevue_error;

/* ---- Images and metadata ------------------------------------------------------------------- */

#define BELLEVUE_MAX_SIDE 65535

typedef struct bellevue_image {
  size_t struct_size;
  uint32_t width;
  uint32_t height;
  uint32_t channels;      /* 1 grey, 2 grey+alpha, 3 RGB, 4 RGBA. */
  uint32_t bits;          /* 8 or 16 a sample. The classic profile takes 8 only. */
  uint32_t premultiplied; /* 1 if colour is multiplied by alpha. Recorded, never converted. */
  uint32_t reserved;      /* 0. */
} bellevue_image;

enum {
  BELLEVUE_UINT8 = 0,
  BELLEVUE_UINT16 = 1,
  BELLEVUE_HALF = 2,
  BELLEVUE_FLOAT = 3,
  BELLEVUE_UINT32 = 4
};

/* What a channel means. A quality applies to colour alone. */
enum {
  BELLEVUE_ROLE_BY_NAME = 0, /* For encoding: "diffuse.R" is colour; "Z" and "Normal.Y" are data. */
  BELLEVUE_ROLE_COLOR = 1,
  BELLEVUE_ROLE_ALPHA = 2,
  BELLEVUE_ROLE_DATA = 3
};

#define BELLEVUE_MAX_CHANNELS 1024
#define BELLEVUE_MAX_CHANNEL_NAME 255 /* Bytes. */

/* Whether a quality or a max_error applies to a channel. */
enum {
  BELLEVUE_LOSSY_BY_ROLE = 0,
  BELLEVUE_LOSSY_ALLOWED = 1, /* For alpha and data too, but not for uint32. */
  BELLEVUE_LOSSY_NEVER = 2    /* For a colour, that holds for the other colours of its layer. */
};

typedef struct bellevue_channel {
  const char* name; /* Not empty, and unlike those of the other channels. */
  uint32_t type;
  uint32_t role;
  uint32_t lossy;    /* For encoding. */
  uint32_t reserved; /* 0. */
} bellevue_channel;

/* An image of any channels. A pixel is their native-endian samples in order, without padding.
 * Channels that belong together are best side by side, as in R, G, B, A. A frame of "Y", "Y" and
 * "A", "R", "G" and "B", or those and "A", all of 8 or all of 16 bits, is a bellevue_image too. */
typedef struct bellevue_frame {
  size_t struct_size;
  uint32_t width;
  uint32_t height;
  const bellevue_channel* channels;
  uint32_t channel_count;
  uint32_t premultiplied;
} bellevue_frame;

/* The roles that BELLEVUE_ROLE_BY_NAME stands for, as a name is judged among the others. */
BELLEVUE_API bellevue_status bellevue_resolve_roles(bellevue_channel* channels, uint32_t count,
                                                    bellevue_error* error);

typedef struct bellevue_bytes {
  const uint8_t* data;
  size_t size;
} bellevue_bytes;

/* NUL-terminated UTF-8. Keys are not empty; any may be used, and these are shared between hosts.
 * Text that is not valid UTF-8 is stored and returned as it is, so check before you rely on it. */
typedef struct bellevue_text {
  const char* key;
  const char* value;
} bellevue_text;

#define BELLEVUE_TEXT_DESCRIPTION "Description" /* A comment on the image. */
#define BELLEVUE_TEXT_AUTHOR "Author"
#define BELLEVUE_TEXT_IMAGE_ID "ImageID"         /* The ID field of the original TGA. */
#define BELLEVUE_TEXT_PIXEL_ASPECT "PixelAspect" /* Pixel width over height, in decimal. */

/* Zero and NULL mean absent. */
typedef struct bellevue_metadata {
  size_t struct_size;
  bellevue_bytes icc;
  bellevue_bytes exif; /* From the TIFF header ("II" or "MM") on. */
  bellevue_bytes xmp;
  const char* color_space; /* A name, such as "sRGB", "Linear" or "ACEScg". */
  const bellevue_text* texts;
  size_t text_count;
  uint32_t orientation; /* 1 to 8, as in Exif. Recorded, never applied. */
  uint32_t reserved;    /* 0. */
} bellevue_metadata;

/* ---- Settings: how an image is coded ------------------------------------------------------- */

enum { BELLEVUE_PROFILE_MODERN = 0, BELLEVUE_PROFILE_CLASSIC = 1 };
enum { BELLEVUE_TUNE_VISUAL = 0, BELLEVUE_TUNE_PSNR = 1 };

/* A file records its settings. bellevue_option_at gives the range, default and help of each. */
typedef struct bellevue_settings {
  size_t struct_size;
  int32_t profile;
  /* Modern profile. */
  int32_t quality; /* 1 to 100; 100, the default, is lossless. */
  int32_t tune;
  int32_t effort;               /* 1 to 9; higher is smaller and slower. */
  int32_t lossy_alpha;          /* Let the quality apply to alpha too. */
  int32_t independent_channels; /* No colour transform: for normal maps and packed masks. */
  /* Classic profile, with the article's flags. */
  int32_t levels;               /* -l */
  int32_t quantizer;            /* -q */
  int32_t deflate;              /* -z; 0 writes an ordinary TGA that shows the subbands. */
  int32_t block_filter;         /* -b */
  int32_t amplitude_separation; /* -a */
  int32_t zero_runs;            /* -Z */
  int32_t subsample_chroma;     /* -s */
  int32_t interleaved;          /* -i */
  int32_t rgb;                  /* -r */
  int32_t reserved;             /* 0. */
  /* Modern profile. A classic file always has format version 1. */
  int32_t format_version; /* 2, or 1 for files that release 1.0 opens. */
  int32_t max_error;      /* If not 0, no sample is off by more. It overrides the quality. */
  int32_t discard_hidden; /* The colour under alpha 0 need not be kept. */
  int32_t reserved_too;   /* 0. */
} bellevue_settings;

BELLEVUE_API void bellevue_settings_init(bellevue_settings* settings, size_t struct_size);

typedef enum bellevue_option_kind {
  BELLEVUE_OPTION_INTEGER = 0,
  BELLEVUE_OPTION_SWITCH = 1,
  BELLEVUE_OPTION_CHOICE = 2
} bellevue_option_kind;

/* One field of bellevue_settings, for hosts that build flags, attributes or dialogs from them. */
typedef struct bellevue_option {
  const char* name;           /* The field's name, such as "lossy_alpha". */
  const char* label;          /* For dialogs, such as "Lossy alpha". */
  const char* help;           /* One sentence. */
  const char* const* choices; /* For a choice: the names of values 0 to `maximum`. */
  bellevue_option_kind kind;
  int32_t profile; /* The profile that uses it, or -1 for all. */
  int32_t minimum;
  int32_t maximum;
  int32_t default_value;
  char article_flag; /* Its letter in the 2013 article, or 0. */
} bellevue_option;

/* Each returns NULL if there is no such option. */
BELLEVUE_API const bellevue_option* bellevue_option_at(size_t index);
BELLEVUE_API const bellevue_option* bellevue_option_find(const char* name);

BELLEVUE_API bellevue_status bellevue_settings_get(const bellevue_settings* settings,
                                                   const char* name, int32_t* value,
                                                   bellevue_error* error);
BELLEVUE_API bellevue_status bellevue_settings_set(bellevue_settings* settings, const char* name,
                                                   int32_t value, bellevue_error* error);
/* As bellevue_settings_set, from a number, the name of a choice, or true/false, on/off, yes/no. */
BELLEVUE_API bellevue_status bellevue_settings_parse(bellevue_settings* settings, const char* name,
                                                     const char* text, bellevue_error* error);

/* ---- Context: how the work is done. It never changes a sound file's bytes or pixels. --- */

/* The widest vector instructions to use. On other processors than x86, any value but PORTABLE
 * means the best available. */
enum {
  BELLEVUE_SIMD_BEST = 0,
  BELLEVUE_SIMD_PORTABLE = 1,
  BELLEVUE_SIMD_SSE4 = 2,
  BELLEVUE_SIMD_AVX2 = 3,
  BELLEVUE_SIMD_AVX512 = 4
};

/* The name of the instructions that `simd` selects on this processor, such as "AVX2". */
BELLEVUE_API const char* bellevue_simd_name(int32_t simd);

typedef struct bellevue_limits {
  uint64_t max_pixels;         /* Default 2^30. */
  uint64_t max_metadata_bytes; /* Default 64 MiB. */
  uint64_t max_side;           /* Default, and at most, BELLEVUE_MAX_SIDE. */
} bellevue_limits;

/* Receives the fraction of the image (or view) done, 0 to 1. Return nonzero to cancel. */
typedef int (*bellevue_progress_fn)(void* user, double fraction);

/* Limits that bellevue_limits, which lies inside the context, has no room for. 0 is the default. */
typedef struct bellevue_more_limits {
  uint64_t max_image_bytes; /* Of all its samples. Default 8 GiB, or 8 * max_pixels if more. */
  uint64_t reserved[7];     /* 0. */
} bellevue_more_limits;

/* Lends the library the caller's threads. It calls task(job, i) once for each i below `count`,
 * which is at most the context's `threads`: on any threads, in any order, at once or in turn. It
 * returns when all have. The library then starts no threads of its own. */
typedef void (*bellevue_task_fn)(void* job, uint32_t index);
typedef void (*bellevue_runner_fn)(void* user, uint32_t count, bellevue_task_fn task, void* job);

/* A tile that was not decoded as it was stored, in pixels of the full image. A width of 0 stands
 * for the index and metadata, which fail their checksum but are used all the same. */
typedef struct bellevue_damage {
  uint32_t x;
  uint32_t y;
  uint32_t width;
  uint32_t height;
  /* 2 to 32: the tile is enlarged from that scale. 0: nothing survives, and it is filled with
   * zeros. 1: it is intact but may differ: a lossy tile near its border with a damaged one, or a
   * reduced size that was made from the tiles as the stored preview is damaged. */
  uint32_t scale;
} bellevue_damage;

typedef void (*bellevue_damage_fn)(void* user, const bellevue_damage* damage);

/* As malloc and free, from any thread that does the work. NULL becomes BELLEVUE_ERROR_MEMORY. */
typedef void* (*bellevue_allocate_fn)(void* user, size_t size);
typedef void (*bellevue_release_fn)(void* user, void* memory);

typedef struct bellevue_context {
  size_t struct_size;
  int32_t
      threads; /* At most this many, the caller's included. Default 1; 0 is one a usable core. */
  int32_t simd;
  bellevue_limits limits;
  bellevue_progress_fn progress;
  void* progress_user;
  bellevue_more_limits more_limits;
  bellevue_runner_fn runner;
  void* runner_user;
  /* If set, a decoder salvages: reads go on past damaged tiles, and report each as it is decoded.
   * A damaged header, a missing index and a damaged classic file are still errors. */
  bellevue_damage_fn damage;
  void* damage_user;
  /* 1 lets a decoder open a frame that is no bellevue_image, which is otherwise unsupported. */
  int32_t frames;
  int32_t reserved; /* 0. */
  /* Both or neither. They serve all memory for pixels and tiles, and any result that the caller
   * must release: that goes to `release`, not to bellevue_free. */
  bellevue_allocate_fn allocate;
  bellevue_release_fn release;
  void* allocator_user;
} bellevue_context;

BELLEVUE_API void bellevue_context_init(bellevue_context* context, size_t struct_size);

/* ---- Encoding. NULL for settings, metadata or context means the defaults. ------------------ */

/* Appends all `size` bytes to the output and returns 0, or returns nonzero. Never asked to seek. */
typedef int (*bellevue_write_fn)(void* user, const void* data, size_t size);

typedef struct bellevue_encoder bellevue_encoder;

/* Checks and copies its arguments. It writes nothing, so the output may be opened afterwards. */
BELLEVUE_API bellevue_status bellevue_encoder_create(
    const bellevue_image* image, const bellevue_settings* settings,
    const bellevue_metadata* metadata, const bellevue_context* context, bellevue_write_fn write,
    void* user, bellevue_encoder** encoder, bellevue_error* error);

/* The same for a frame. One that is no bellevue_image needs the modern profile and version 2. */
BELLEVUE_API bellevue_status bellevue_encoder_create_frame(
    const bellevue_frame* frame, const bellevue_settings* settings,
    const bellevue_metadata* metadata, const bellevue_context* context, bellevue_write_fn write,
    void* user, bellevue_encoder** encoder, bellevue_error* error);

/* Takes the next rows, any number at a time. After a failure, the encoder can only be destroyed. */
BELLEVUE_API bellevue_status bellevue_encoder_write_rows(bellevue_encoder* encoder,
                                                         const void* pixels, ptrdiff_t stride,
                                                         uint32_t row_count, bellevue_error* error);

/* Adds named bytes to the file, at any time before it is finished. They are compressed, but count
 * in full against max_metadata_bytes. After a failure here the encoder can go on without them. */
BELLEVUE_API bellevue_status bellevue_encoder_attach(bellevue_encoder* encoder, const char* name,
                                                     const void* data, size_t size,
                                                     bellevue_error* error);

/* Rows that come in multiples of this number are coded where they lie, without a copy. */
BELLEVUE_API uint32_t bellevue_encoder_batch_rows(const bellevue_encoder* encoder);

/* Completes the file, once every row has been given. */
BELLEVUE_API bellevue_status bellevue_encoder_finish(bellevue_encoder* encoder,
                                                     bellevue_error* error);

BELLEVUE_API void bellevue_encoder_destroy(bellevue_encoder* encoder);

/* Encodes a whole image into memory. Release `*file` with bellevue_free. */
BELLEVUE_API bellevue_status bellevue_encode(const bellevue_image* image, const void* pixels,
                                             ptrdiff_t stride, const bellevue_settings* settings,
                                             const bellevue_metadata* metadata,
                                             const bellevue_context* context, uint8_t** file,
                                             size_t* file_size, bellevue_error* error);

BELLEVUE_API void bellevue_free(void* file);

/* A size that no file of such an image exceeds, whatever its pixels. Attachments are extra: each
 * takes at most 20 bytes more than its name and data. */
BELLEVUE_API bellevue_status bellevue_encode_bound(const bellevue_image* image,
                                                   const bellevue_settings* settings,
                                                   const bellevue_metadata* metadata,
                                                   uint64_t* bound, bellevue_error* error);

/* ---- Probing ------------------------------------------------------------------------------- */

/* A file's first BELLEVUE_PROBE_SIZE bytes (or all of a shorter file) are enough to probe it. */
#define BELLEVUE_PROBE_SIZE 273

/* 1 if the file is Bellevue's to read, even if it is damaged or from a later release; 0 for other
 * formats and for ordinary TGAs, whatever their ID text says. */
BELLEVUE_API int bellevue_recognize(const void* head, size_t size);

/* Reads the header alone. `image`, `settings` and `format_version` may each be NULL. A file is
 * lossless if its profile is modern and its quality 100; one with a max_error has quality 99. A
 * frame that is no bellevue_image is unsupported here: open it. */
BELLEVUE_API bellevue_status bellevue_probe(const void* head, size_t size, bellevue_image* image,
                                            bellevue_settings* settings, uint32_t* format_version,
                                            bellevue_error* error);

/* ---- Decoding. NULL for context means the defaults. ---------------------------------------- */

/* Reads exactly `size` bytes from `offset` and returns 0, or returns nonzero. */
typedef int (*bellevue_read_fn)(void* user, uint64_t offset, void* data, size_t size);

typedef struct bellevue_decoder bellevue_decoder;

/* Each reads and checks the header, the metadata and the index, but no pixels. The memory, or
 * whatever `user` points to, must outlive the decoder. */
BELLEVUE_API bellevue_status bellevue_decoder_open_memory(const void* file, size_t file_size,
                                                          const bellevue_context* context,
                                                          bellevue_decoder** decoder,
                                                          bellevue_error* error);
BELLEVUE_API bellevue_status bellevue_decoder_open(bellevue_read_fn read, void* user,
                                                   uint64_t file_size,
                                                   const bellevue_context* context,
                                                   bellevue_decoder** decoder,
                                                   bellevue_error* error);

/* Fills whichever arguments are not NULL. The metadata points into the decoder. */
BELLEVUE_API bellevue_status bellevue_decoder_describe(const bellevue_decoder* decoder,
                                                       bellevue_image* image,
                                                       bellevue_settings* settings,
                                                       bellevue_metadata* metadata,
                                                       bellevue_error* error);

/* Any file as a frame. The channels point into the decoder. For a frame that is no bellevue_image,
 * bellevue_decoder_describe takes NULL as `image`. */
BELLEVUE_API bellevue_status bellevue_decoder_frame(const bellevue_decoder* decoder,
                                                    bellevue_frame* frame, bellevue_error* error);

/* The same, with the names and roles that a bellevue_image has in its metadata, if it has any. */
BELLEVUE_API bellevue_status bellevue_decoder_named_frame(const bellevue_decoder* decoder,
                                                          bellevue_frame* frame,
                                                          bellevue_error* error);

typedef struct bellevue_selected {
  uint32_t channel;
  uint32_t type;
} bellevue_selected;

/* Chooses the pixels that later reads produce: these channels, in this order, as these types. The
 * others are not read or decoded, unless they share a layer of up to four. 8- and 16-bit samples
 * stand for 0 to 1 and a uint32 for itself; integers are rounded and clamped. A count of 0 selects
 * all channels as they are stored, as in a new decoder. */
BELLEVUE_API bellevue_status bellevue_decoder_select(bellevue_decoder* decoder,
                                                     const bellevue_selected* channels,
                                                     uint32_t count, bellevue_error* error);

/* Attachments, in the order in which they were added. The name is NULL past the last. Both it and
 * the bytes point into the decoder. An attachment may describe the very pixels that it came with,
 * so copy to another file only those that you know. */
BELLEVUE_API const char* bellevue_decoder_attachment_name(bellevue_decoder* decoder, size_t index);
BELLEVUE_API bellevue_status bellevue_decoder_attachment(bellevue_decoder* decoder, size_t index,
                                                         bellevue_bytes* bytes,
                                                         bellevue_error* error);

#define BELLEVUE_MAX_SCALE 32
#define BELLEVUE_MAX_ALIGNED_SCALE 65536 /* See bellevue_decoder_align. */

/* A rectangle of the image reduced by `scale`, in pixels of that reduced image, whose sides are
 * those of the full one divided by `scale` and rounded up. IDs are picked, not averaged. */
typedef struct bellevue_view {
  size_t struct_size;
  uint32_t scale; /* 1, 2, 4, 8, 16 or 32; 0 means 1. */
  uint32_t x;
  uint32_t y;
  uint32_t width;    /* 0 means up to the right edge. */
  uint32_t height;   /* 0 means down to the bottom edge. */
  uint32_t reserved; /* 0. */
} bellevue_view;

/* Chooses what later reads produce, and replaces each 0 in `view` with what it means. A new
 * decoder views the whole image at full size. */
BELLEVUE_API bellevue_status bellevue_decoder_set_view(bellevue_decoder* decoder,
                                                       bellevue_view* view, bellevue_error* error);

/* If `weigh` is not 0, later reads of a reduced view weigh colour by alpha, so that hidden colour
 * tints no edge. That costs a full-size decode. It changes nothing for an image without alpha or
 * a premultiplied one. */
BELLEVUE_API bellevue_status bellevue_decoder_weigh_by_alpha(bellevue_decoder* decoder, int weigh,
                                                             bellevue_error* error);

/* If `align` is not 0, later views reduce the plane in which the image has its origin, so a still
 * object stays still while the data window moves. The reduced image starts at the origin divided by
 * the scale and rounded down, and may be a pixel larger. Where a pixel is partly outside the data
 * window but within the display window, that part counts as 0. It may cost a full-size decode. The
 * decoder views the whole image again, and takes scales up to BELLEVUE_MAX_ALIGNED_SCALE. */
BELLEVUE_API bellevue_status bellevue_decoder_align(bellevue_decoder* decoder, int align,
                                                    bellevue_error* error);

/* Decodes rows of the view, counted from its top: any number, in any order. Reading straight down
 * or straight up decodes nothing twice. */
BELLEVUE_API bellevue_status bellevue_decoder_read_rows(bellevue_decoder* decoder,
                                                        uint32_t first_row, uint32_t row_count,
                                                        void* pixels, ptrdiff_t stride,
                                                        bellevue_error* error);

/* Rows of an uncropped view that are read in multiples of this number are decoded in place. */
BELLEVUE_API uint32_t bellevue_decoder_batch_rows(const bellevue_decoder* decoder);

/* Checks and decodes all that the file holds, whatever the view: every tile, the stored preview and
 * the attachments. Rows that were read whole, in all their channels, are not decoded again. */
BELLEVUE_API bellevue_status bellevue_decoder_verify(bellevue_decoder* decoder,
                                                     bellevue_error* error);

BELLEVUE_API void bellevue_decoder_destroy(bellevue_decoder* decoder);

/* Decodes a whole bellevue_image into `pixels`, which holds `pixels_size` bytes: bellevue_probe
 * tells how many it needs. The stride must not be negative here. */
BELLEVUE_API bellevue_status bellevue_decode(const void* file, size_t file_size,
                                             const bellevue_context* context, void* pixels,
                                             size_t pixels_size, ptrdiff_t stride,
                                             bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_BELLEVUE_H_ */
