/* Fresh pages are slow. So freed frames stay in one heap for all threads, which starts on huge pages. */
#pragma once
#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

static void tune_allocator(void) {
    enum { MEGABYTE = 1 << 20 };
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 32 * MEGABYTE);
    mallopt(M_TRIM_THRESHOLD, 64 * MEGABYTE);
    mallopt(M_TOP_PAD, 96 * MEGABYTE);

    uintptr_t start = (uintptr_t)sbrk(0) / getpagesize() * getpagesize();
    void *volatile block = malloc(16 * MEGABYTE); /* grows the heap by the pad, without touching it */
    madvise((void *)start, (uintptr_t)sbrk(0) - start, MADV_HUGEPAGE);
    free(block);
}
#else
static void tune_allocator(void) {}
#endif
