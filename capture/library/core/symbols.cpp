#include "capture/library/core/symbols.h"

#include <link.h>
#include <sys/auxv.h>

#include <cstdint>
#include <cstring>
#include <span>

namespace glfathom::capture {
namespace {

using Object = dl_phdr_info;
constexpr ElfW(Half) kHiddenVersion = 0x8000;

template <typename Visitor>
void visit_objects_until(Visitor visitor) {
  dl_iterate_phdr(
      [](Object* object, size_t, void* data) { return (*static_cast<Visitor*>(data))(*object) ? 1 : 0; },
      &visitor);
}

bool holds(const Object& object, const void* address) {
  for (const auto& segment : std::span(object.dlpi_phdr, object.dlpi_phnum)) {
    const uintptr_t offset = reinterpret_cast<uintptr_t>(address) - object.dlpi_addr - segment.p_vaddr;
    if (segment.p_type == PT_LOAD && offset < segment.p_memsz) return true;
  }
  return false;
}

class SymbolTable {
 public:
  explicit SymbolTable(const Object& object) : base_(object.dlpi_addr) {
    for (const auto& segment : std::span(object.dlpi_phdr, object.dlpi_phnum)) {
      if (segment.p_type != PT_DYNAMIC) continue;
      for (auto* entry = reinterpret_cast<const ElfW(Dyn)*>(base_ + segment.p_vaddr); entry->d_tag != DT_NULL;
           ++entry) {
        // The loader has relocated these, except where the section is read-only.
        const uintptr_t address = entry->d_un.d_ptr < base_ ? base_ + entry->d_un.d_ptr : entry->d_un.d_ptr;
        if (entry->d_tag == DT_SYMTAB) symbols_ = reinterpret_cast<const ElfW(Sym)*>(address);
        if (entry->d_tag == DT_STRTAB) names_ = reinterpret_cast<const char*>(address);
        if (entry->d_tag == DT_VERSYM) versions_ = reinterpret_cast<const ElfW(Half)*>(address);
        if (entry->d_tag == DT_GNU_HASH) gnu_hash_ = reinterpret_cast<const uint32_t*>(address);
        if (entry->d_tag == DT_HASH) old_hash_ = reinterpret_cast<const uint32_t*>(address);
      }
    }
  }

  void* find(const char* name) const {
    if (symbols_ == nullptr || names_ == nullptr) return nullptr;
    if (gnu_hash_ != nullptr) return find_hashed(name);
    const uint32_t count = old_hash_ != nullptr ? old_hash_[1] : 0;
    for (uint32_t index = 0; index < count; ++index) {
      if (void* function = match(index, name)) return function;
    }
    return nullptr;
  }

 private:
  void* find_hashed(const char* name) const {
    const uint32_t bucket_count = gnu_hash_[0], first_hashed = gnu_hash_[1], filter_words = gnu_hash_[2];
    if (bucket_count == 0) return nullptr;
    const uint32_t* buckets = gnu_hash_ + 4 + filter_words * (sizeof(ElfW(Addr)) / sizeof(uint32_t));
    const uint32_t* chains = buckets + bucket_count;
    uint32_t hash = 5381;
    for (const char* letter = name; *letter != 0; ++letter) hash = hash * 33 + static_cast<uint8_t>(*letter);
    for (uint32_t index = buckets[hash % bucket_count]; index >= first_hashed && index != 0; ++index) {
      if (void* function = match(index, name)) return function;
      if ((chains[index - first_hashed] & 1) != 0) break;
    }
    return nullptr;
  }

  void* match(uint32_t index, const char* name) const {
    const auto& symbol = symbols_[index];
    const int type = ELF64_ST_TYPE(symbol.st_info);
    const bool found = symbol.st_shndx != SHN_UNDEF && (type == STT_FUNC || type == STT_GNU_IFUNC) &&
                       (versions_ == nullptr || (versions_[index] & kHiddenVersion) == 0) &&
                       std::strcmp(names_ + symbol.st_name, name) == 0;
    if (!found) return nullptr;
    const uintptr_t address = base_ + symbol.st_value;
    if (type == STT_FUNC) return reinterpret_cast<void*>(address);
    // An indirect function's symbol is the code that picks it.
    return reinterpret_cast<void* (*)(unsigned long)>(address)(getauxval(AT_HWCAP));
  }

  uintptr_t base_;
  const ElfW(Sym) * symbols_ = nullptr;
  const char* names_ = nullptr;
  const ElfW(Half) * versions_ = nullptr;
  const uint32_t *gnu_hash_ = nullptr, *old_hash_ = nullptr;
};

const void* own_address() { return &kHiddenVersion; }

}  // namespace

void* find_next_function(const char* name) {
  void* function = nullptr;
  bool past_own = false;
  visit_objects_until([&](const Object& object) {
    // The kernel's vDSO has clock functions too, which report errors in another way.
    if (past_own && std::strchr(object.dlpi_name, '/') != nullptr) function = SymbolTable(object).find(name);
    past_own = past_own || holds(object, own_address());
    return function != nullptr;
  });
  return function;
}

const char* object_holding(const void* address) {
  const char* name = nullptr;
  visit_objects_until([&](const Object& object) {
    if (holds(object, address)) name = object.dlpi_name;
    return name != nullptr;
  });
  return name;
}

const char* own_library_name() { return object_holding(own_address()); }

}  // namespace glfathom::capture
