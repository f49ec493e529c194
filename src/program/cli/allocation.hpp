// The program's large allocations: on huge pages, and with a useful message when one fails.
#pragma once

#include <cstddef>
#include <string>

namespace a2gd {

/// For operator new and operator delete.
void* allocateOrThrow(std::size_t bytes);
void release(void* block) noexcept;

/// Treats PETSc's allocations likewise. Call it once, after PetscInitialize().
void watchPetscAllocations();

/// What this rank could not get, what it had, and what would help.
std::string outOfMemoryMessage();

}  // namespace a2gd
