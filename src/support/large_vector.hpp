// Memory for arrays of many megabytes.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace a2gd {

/// For a block that is not yet touched: faulting small pages in can cost more than filling them.
inline void adviseHugePages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr std::uintptr_t kHugePage = std::uintptr_t{1} << 21U;
  const auto begin = reinterpret_cast<std::uintptr_t>(block);
  const std::uintptr_t first = (begin + kHugePage - 1) / kHugePage * kHugePage;
  const std::uintptr_t last = (begin + bytes) / kHugePage * kHugePage;
  if (last > first) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

/// reserve(), asking for huge pages.
template <class T>
void reserveLarge(std::vector<T>& list, std::size_t count) {
  list.reserve(count);
  adviseHugePages(list.data(), count * sizeof(T));
}

}  // namespace a2gd
