// A small problem, and a file for its checkpoints.
#pragma once

#include <filesystem>

#include "solver/fixture.hpp"

namespace a2gd::test {

class Checkpoint : public testing::Test {
 protected:
  std::string saving() const { return " -tao_a2gd_checkpoint " + path + " -tao_a2gd_resume "; }

  /// A setter's name gets no suffix, so each Job stands for a run of its own.
  Job& inNewRun(Job& job, const std::string& options = "") const {
    A2GD_CALL(TaoA2GDSetCheckpoint(job.with(options).tao, path.c_str(), PETSC_DEFAULT));
    A2GD_CALL(TaoA2GDSetResume(job.tao, path.c_str()));
    return job;
  }

  void removeFile() const {
    onRoot(PETSC_COMM_WORLD, [&] { std::filesystem::remove(path); });
  }

  std::string content() const {
    std::string text;
    onRoot(PETSC_COMM_WORLD, [&] { text = readFile(path); });
    broadcast(PETSC_COMM_WORLD, text, 0);
    return text;
  }

  /// The Hessian of Chain::curved(), so that a metric depends on where it was built.
  static PetscErrorCode hessianOfCurved(Tao, Vec x, Mat hessian, Mat, void* test) {
    return guard(PETSC_COMM_SELF, __func__, [&] {
      const Checkpoint& own = *static_cast<Checkpoint*>(test);
      const Entries error = minus(gather(x), own.minimiser);
      A2GD_CALL(MatCopy(own.chain.matrix(), hessian, SAME_NONZERO_PATTERN));
      const auto entry = [&](std::size_t i) { return 3 * error[i] * error[i]; };
      A2GD_CALL(MatDiagonalSet(hessian, vecOf(tabulate(error.size(), entry)), ADD_VALUES));
    });
  }

  const ScratchDirectory scratch;
  const std::string path = writeShared(scratch, "state", "");
  const Chain chain{20, 0.02, 2};
  const Entries minimiser = tabulate(chain.size, [](std::size_t i) { return std::sin(i); });
  const Function f = chain.curved(minimiser);
  const Entries zeros = Entries(chain.size);
};

}  // namespace a2gd::test
