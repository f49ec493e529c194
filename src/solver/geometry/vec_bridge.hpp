// Lets a matrix that works on flat vectors serve a nested solution.
#pragma once

#include <petscmat.h>

#include <algorithm>

#include "support/vec_array.hpp"

namespace a2gd {

class VecBridge {
 public:
  VecBridge() = default;
  VecBridge(Mat matrix, Vec model) {
    if (!hasType(model, VECNEST) || hasType(matrix, MATNEST) || hasType(matrix, MATSHELL)) return;
    A2GD_CALL(MatCreateVecs(matrix, in_.out(), out_.out()));
  }

  /// Calls operation(in, out) with vectors that suit the matrix.
  template <class Operation>
  void run(Vec in, Vec out, Operation&& operation) const {
    if (!in_) return operation(in, out);
    operation(flat(in), out_.get());
    copyEntries(out_, out);
  }

  /// It lasts until the next call.
  Vec flat(Vec vec) const {
    if (in_) copyEntries(vec, in_);
    return in_ ? in_.get() : vec;
  }

  /// A vector of the matrix as one like the model. Null stays null.
  static Owned<Vec> like(Vec model, Owned<Vec> vec) {
    if (!vec || !hasType(model, VECNEST)) return vec;
    Owned<Vec> nested = duplicate(model);
    copyEntries(vec, nested);
    return nested;
  }

 private:
  static void copyEntries(Vec from, Vec to) {
    const ReadArray entries(from);
    std::copy(entries.begin(), entries.end(), WriteArray(to).begin());
  }

  Owned<Vec> in_, out_;
};

}  // namespace a2gd
