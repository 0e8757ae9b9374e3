// Sets up mimalloc for the programs that replay.
#include <mimalloc.h>

#include <cstddef>
#include <new>

namespace {

// Faulting in 4 KiB pages takes up to half of a short replay, above all in a virtual machine.
void prefer_huge_pages() { mi_option_set_default(mi_option_large_os_pages, 1); }

// It must come before the constructors of shared libraries, which already allocate.
__attribute__((section(".preinit_array"), used)) void (*const kBeforeAnyAllocation)() = prefer_huge_pages;

void* or_throw(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

// Debian builds mimalloc as C, so its own operators abort when memory runs out.
// NOLINTBEGIN(misc-new-delete-overloads): its operators for deleting serve
void* operator new(size_t size) { return or_throw(mi_malloc(size)); }
void* operator new[](size_t size) { return or_throw(mi_malloc(size)); }
void* operator new(size_t size, std::align_val_t alignment) {
  return or_throw(mi_malloc_aligned(size, static_cast<size_t>(alignment)));
}
void* operator new[](size_t size, std::align_val_t alignment) { return operator new(size, alignment); }
// NOLINTEND(misc-new-delete-overloads)
