/* Stands in for glibc's allocator, which C++'s operator new also uses, and counts. */
#include <malloc.h>

void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);

static long allocations, live_blocks;

static void* counted(void* block) {
  ++allocations;
  ++live_blocks;
  return block;
}

void* malloc(size_t size) { return counted(__libc_malloc(size)); }
void* calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }
void* memalign(size_t alignment, size_t size) { return counted(__libc_memalign(alignment, size)); }
void* aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }

int posix_memalign(void** block, size_t alignment, size_t size) {
  *block = memalign(alignment, size);
  return *block == NULL;
}

void* realloc(void* block, size_t size) {
  live_blocks -= block != NULL;
  return counted(__libc_realloc(block, size));
}

void free(void* block) {
  live_blocks -= block != NULL;
  __libc_free(block);
}
