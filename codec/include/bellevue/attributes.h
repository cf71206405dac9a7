/* Bellevue: typed attributes, such as matrices, time codes and the true bit depth.
 *
 * They lie one after another in the attachment BELLEVUE_ATTACHMENT_ATTRIBUTES. docs/attributes.md
 * gives their bytes and the names that hosts agree on. Errors are as in bellevue.h.
 */
#ifndef BELLEVUE_ATTRIBUTES_H_
#define BELLEVUE_ATTRIBUTES_H_

#include <bellevue/bellevue.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

#define BELLEVUE_ATTACHMENT_ATTRIBUTES "attributes"
#define BELLEVUE_MAX_ATTRIBUTES 16384
#define BELLEVUE_MAX_STRINGS 65536 /* In one attribute. */

/* An int32: how many of the high bits of each 8- or 16-bit sample the source had. */
#define BELLEVUE_ATTRIBUTE_BIT_DEPTH "oiio:BitsPerSample"

/* Bases from UINT8 to STRING, and all semantics, have the numbers of OpenImageIO's TypeDesc. */
enum {
  BELLEVUE_BASE_OPAQUE = 0, /* Bytes, which `type_name` explains. */
  BELLEVUE_BASE_UINT8 = 2,
  BELLEVUE_BASE_INT8 = 3,
  BELLEVUE_BASE_UINT16 = 4,
  BELLEVUE_BASE_INT16 = 5,
  BELLEVUE_BASE_UINT32 = 6,
  BELLEVUE_BASE_INT32 = 7,
  BELLEVUE_BASE_UINT64 = 8,
  BELLEVUE_BASE_INT64 = 9,
  BELLEVUE_BASE_HALF = 10,
  BELLEVUE_BASE_FLOAT = 11,
  BELLEVUE_BASE_DOUBLE = 12,
  BELLEVUE_BASE_STRING = 13
};

enum {
  BELLEVUE_SEMANTICS_NONE = 0,
  BELLEVUE_SEMANTICS_COLOR = 1,
  BELLEVUE_SEMANTICS_POINT = 2,
  BELLEVUE_SEMANTICS_VECTOR = 3,
  BELLEVUE_SEMANTICS_NORMAL = 4,
  BELLEVUE_SEMANTICS_TIME_CODE = 5,
  BELLEVUE_SEMANTICS_KEY_CODE = 6,
  BELLEVUE_SEMANTICS_RATIONAL = 7,
  BELLEVUE_SEMANTICS_BOX = 8
};

typedef struct bellevue_attribute {
  const char* name;      /* Not empty. */
  const char* type_name; /* OpenEXR's, where the fields below do not tell it. Else "" or NULL. */
  uint32_t base;
  uint32_t aggregate;    /* Values in an element: 1, 2, 3 or 4, or 9 or 16 for a matrix. */
  uint32_t semantics;    /* Up to 255. */
  uint32_t array_length; /* Elements, or 0 for one that is no array. */
  bellevue_bytes value;  /* Little-endian numbers, unaligned, or strings that each end in NUL. */
} bellevue_attribute;

/* Checks the attribute, and writes its bytes. */
BELLEVUE_API bellevue_status bellevue_attribute_write(const bellevue_attribute* attribute,
                                                      bellevue_write_fn write, void* user,
                                                      bellevue_error* error);

/* Reads and checks the attribute at the start of `*rest`, and moves `*rest` past it. The attribute
 * points into those bytes. */
BELLEVUE_API bellevue_status bellevue_attribute_read(bellevue_bytes* rest,
                                                     bellevue_attribute* attribute,
                                                     bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_ATTRIBUTES_H_ */
