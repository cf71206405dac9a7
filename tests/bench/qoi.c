// QOI is a header that one file must turn into code.
#include <stdlib.h>

// If set, QOI takes this in place of fresh memory.
void* qoi_output;

#define QOI_MALLOC(size) (qoi_output != NULL ? qoi_output : malloc(size))
#define QOI_FREE free
#define QOI_IMPLEMENTATION
#define QOI_NO_STDIO
#include <qoi.h>
