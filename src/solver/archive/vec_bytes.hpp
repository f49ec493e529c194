// A vector as big-endian doubles in the order of PETSc's files, which pass through rank 0 in
// pieces.
#pragma once

#include <functional>
#include <string>

#include "support/owned.hpp"

namespace a2gd {

// Both are collective. The functions run on rank 0 alone, and must not throw.
void sendBytes(Vec values, const std::function<void(const std::string& piece)>& write);
void receiveBytes(Vec values, const std::function<void(std::string& piece)>& fill);

std::string bigEndianBytes(std::uint64_t bits);

}  // namespace a2gd
