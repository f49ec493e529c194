// Makes a pipe, which one process can read once, into a file that every rank can read at will.
#pragma once

#include <petscsys.h>

#include <string>

#include "io/bytes/byte_stream.hpp"

namespace a2gd {

constexpr const char* kStandardInput = "/dev/stdin";

/// If `path` is a pipe or standard input on rank 0, copies it to a nameless temporary file on each
/// node, which lasts as long as the process. Otherwise does nothing. Collective.
void spoolIfPipe(MPI_Comm comm, const std::string& path);

/// Spools with one copy for each `node`: ranks of `comm`, in order, that share a temporary folder.
void spoolPipe(MPI_Comm comm, MPI_Comm node, const std::string& path);

/// The copy of a spooled pipe, or else the file itself. Not collective.
Descriptor openSpoolOrFile(const std::string& path);

}  // namespace a2gd
