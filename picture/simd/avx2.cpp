/* All kernels, compiled for AVX2. */
#include "bitskip/picture/simd/table.h"

#if defined(__x86_64__)
#define INSTRUCTION_SET target("avx2,bmi,bmi2,lzcnt,popcnt")
#include "bitskip/picture/simd/sets/avx2.h"

#include "bitskip/picture/simd/kernels.h"

const SimdKernels *avx2_kernels(void) {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") ? all_kernels() : NULL;
}
#else
const SimdKernels *avx2_kernels(void) { return NULL; }
#endif
