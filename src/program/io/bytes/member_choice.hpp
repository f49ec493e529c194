// Which member of an archive is meant.
#pragma once

#include "io/bytes/unpacking.hpp"

namespace a2gd {

/// `wanted` starts with a member's name, with or without its folders, which is removed with any
/// colon after it. If it is empty, the choice is the only member that may be data, or the matrix of
/// a SuiteSparse Collection archive. Where that settles nothing, the Error lists the candidates.
ArchiveMember chooseMember(const std::string& archive, const std::vector<ArchiveMember>& members,
                           std::string_view& wanted);

}  // namespace a2gd
