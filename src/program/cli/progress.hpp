// Follows a solve: the rows of -history, and a progress line on a terminal.
#pragma once

#include <petsctao.h>

#include <string>
#include <vector>

namespace a2gd {

class Progress {
 public:
  /// Installs a monitor if there is anything to do, so the Progress must outlive the solve.
  Progress(MPI_Comm comm, Tao tao, bool keepsHistory);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void clearLine();

  /// Not collective.
  void writeHistory(const std::string& path) const;

 private:
  struct Row {
    PetscInt iteration;
    PetscInt evaluations;
    double seconds;
    PetscReal objective;
    PetscReal residual;
    PetscInt lineSearches;
    PetscInt restarts;
    PetscReal lipschitz;
    PetscReal convexity;
    PetscReal perturbation;
  };

  static PetscErrorCode monitor(Tao tao, void* progress);
  void record(Tao tao);

  bool keepsHistory_;
  bool showsLine_ = false;
  bool lineIsDrawn_ = false;
  double start_;
  double nextDrawing_ = 1;
  std::vector<Row> rows_;
};

/// Evaluations of the objective in the current or last solve, for a Tao of any type.
PetscInt evaluationCount(Tao tao);

}  // namespace a2gd
