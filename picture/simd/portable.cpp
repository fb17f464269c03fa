/* All kernels, compiled for vectors of 128 bits. */
#include "bitskip/picture/simd/table.h"

#if defined(__x86_64__)
#define INSTRUCTION_SET target("sse4.1")
#define IS_SUPPORTED (__builtin_cpu_init(), __builtin_cpu_supports("sse4.1"))
#include "bitskip/picture/simd/sets/sse.h"
#elif defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define INSTRUCTION_SET
#define IS_SUPPORTED true
#include "bitskip/picture/simd/sets/neon.h"
#endif

#ifdef IS_SUPPORTED
#include "bitskip/picture/simd/sets/halves.h"

#include "bitskip/picture/simd/kernels.h"

const SimdKernels *portable_kernels(void) { return IS_SUPPORTED ? all_kernels() : NULL; }
#else
const SimdKernels *portable_kernels(void) { return NULL; }
#endif
