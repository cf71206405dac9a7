/* QOI comes as a header; this compiles it with the same flags as the core. */
#define QOI_IMPLEMENTATION
#define QOI_NO_STDIO
#include <qoi.h>
