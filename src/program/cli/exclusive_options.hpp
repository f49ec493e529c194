// Options that mean nothing in the company of others.
#pragma once

#include <initializer_list>

#include "cli/command_line.hpp"
#include "support/error.hpp"

namespace a2gd {

/// Throws if `option` comes with any of `others`, which would be ignored.
inline void rejectTogether(const char* option, std::initializer_list<const char*> others) {
  if (!CommandLine::given(option)) return;
  for (const char* other : others) {
    if (CommandLine::given(other)) throw Error(concat(other, " cannot be used with ", option));
  }
}

}  // namespace a2gd
