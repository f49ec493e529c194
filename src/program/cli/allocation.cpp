#include "cli/allocation.hpp"

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>

#include "support/large_vector.hpp"
#include "support/memory_limit.hpp"

namespace a2gd {
namespace {

std::atomic<std::size_t> refusedBytes{0};
decltype(PetscTrMalloc) petscAllocator = nullptr;

PetscErrorCode allocateForPetsc(std::size_t bytes, PetscBool clear, int line, const char* function,
                                const char* file, void** block) {
  // The advice must come before the pages are first touched.
  const PetscErrorCode code = petscAllocator(bytes, PETSC_FALSE, line, function, file, block);
  if (code != PETSC_SUCCESS) {
    refusedBytes = bytes;
    // Some releases give the failure a wrong code.
    return PetscError(PETSC_COMM_SELF, line, function, file, PETSC_ERR_MEM, PETSC_ERROR_INITIAL,
                      " ");
  }
  adviseHugePages(*block, bytes);
  if (clear && bytes > 0) std::memset(*block, 0, bytes);
  return code;
}

}  // namespace

void* allocateOrThrow(std::size_t bytes) {
  void* block = std::malloc(std::max<std::size_t>(bytes, 1));
  if (!block) {
    refusedBytes = bytes;
    throw std::bad_alloc();
  }
  adviseHugePages(block, bytes);
  return block;
}

void release(void* block) noexcept { std::free(block); }

void watchPetscAllocations() {
  petscAllocator = PetscTrMalloc;
  PetscTrMalloc = allocateForPetsc;
}

std::string outOfMemoryMessage() {
  const bool limited = memoryOfProcess() < memoryOfNode();
  const auto refused = static_cast<double>(refusedBytes);
  return concat("out of memory: a rank that had used ", inBytes(peakMemoryInUse()), " asked for ",
                refused > 0 ? inBytes(refused) + " more" : "more", ", and ",
                limited ? "ulimit allows a process " : "the job's memory on this node is ",
                inBytes(limited ? memoryOfProcess() : memoryOfNode()),
                limited ? "; raise that limit, use more ranks" : "; ask for more, use more nodes",
                " or solve a smaller problem");
}

}  // namespace a2gd
