// The order in which PETSc's files hold a vector: the grid's for a DMDA, and otherwise the ranks'.
#pragma once

#include <petscdmda.h>

#include <algorithm>

#include "support/vec_array.hpp"

namespace a2gd {

/// Has a plain vector in that order, with a layout of its own. Whatever loading does to that leaves
/// the application's vectors alone. Every call is collective.
class FileOrder {
 public:
  explicit FileOrder(Vec model) {
    A2GD_CALL(VecCreate(commOf(model), plain_.out()));
    A2GD_CALL(VecSetOptionsPrefix(plain_, "a2gd_file_"));  // hides -vecload_block_size
    A2GD_CALL(VecSetSizes(plain_, localSize(model), globalSize(model)));
    A2GD_CALL(VecSetType(plain_, VECSTANDARD));
    A2GD_CALL(VecGetDM(model, &grid_));
    if (!grid_ || !hasType(grid_, DMDA)) return;
    int relation = MPI_UNEQUAL;
    checkMpi(MPI_Comm_compare(commOf(grid_), commOf(model), &relation));
    if (relation != MPI_IDENT && relation != MPI_CONGRUENT) return;
    A2GD_CALL(DMDACreateNaturalVector(grid_, natural_.out()));
    if (globalSize(natural_) != globalSize(model)) natural_.reset();  // it has ghosts
  }

  Vec plain() const { return plain_; }

  void take(Vec values) const {
    if (!natural_) return copyEntries(values, plain_);
    A2GD_CALL(DMDAGlobalToNaturalBegin(grid_, values, INSERT_VALUES, natural_));
    A2GD_CALL(DMDAGlobalToNaturalEnd(grid_, values, INSERT_VALUES, natural_));
    copyEntries(natural_, plain_);
  }

  void giveTo(Vec values) const {
    copyEntries(plain_, natural_ ? natural_.get() : values);
    if (!natural_) return;
    A2GD_CALL(DMDANaturalToGlobalBegin(grid_, natural_, INSERT_VALUES, values));
    A2GD_CALL(DMDANaturalToGlobalEnd(grid_, natural_, INSERT_VALUES, values));
  }

 private:
  static void copyEntries(Vec from, Vec to) {
    const ReadArray entries(from);
    std::copy(entries.begin(), entries.end(), WriteArray(to).begin());
  }

  Owned<Vec> plain_;
  DM grid_ = nullptr;
  Owned<Vec> natural_;  ///< null unless the model is a global vector of a DMDA
};

}  // namespace a2gd
