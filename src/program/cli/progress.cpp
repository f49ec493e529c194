#include "cli/progress.hpp"

#include <a2gd/a2gd.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iomanip>

#include "cli/command_line.hpp"
#include "io/atomic_file.hpp"
#include "support/collective.hpp"
#include "support/owned.hpp"

namespace a2gd {
namespace {

/// A launcher puts a pipe in place of standard error, so there its own is the one to ask.
bool errorsReachATerminal() {
  if (isatty(STDERR_FILENO)) return true;
  if (!std::getenv("PMIX_RANK") && !std::getenv("PMI_RANK")) return false;
  std::error_code ignored;
  const std::string device =
      std::filesystem::read_symlink(concat("/proc/", getppid(), "/fd/2"), ignored);
  return device.rfind("/dev/pts/", 0) == 0 || device.rfind("/dev/tty", 0) == 0;
}

}  // namespace

PetscInt evaluationCount(Tao tao) {
  TaoA2GDStatistics statistics;
  A2GD_CALL(TaoA2GDGetStatistics(tao, &statistics));
  if (statistics.evaluations > 0) return statistics.evaluations;
  PetscInt count = 0;
  A2GD_CALL(TaoGetCurrentFunctionEvaluations(tao, &count));
  return count;
}

Progress::Progress(MPI_Comm comm, Tao tao, bool keepsHistory)
    : keepsHistory_(keepsHistory), start_(MPI_Wtime()) {
  showsLine_ = rankOf(comm) == 0 && errorsReachATerminal() && !CommandLine::given("-tao_monitor") &&
               !CommandLine::given("-tao_a2gd_monitor");
  if (allReduce(comm, keepsHistory || showsLine_ ? 1 : 0) > 0) {
    A2GD_CALL(compat::addMonitor(tao, monitor, this));
  }
}

PetscErrorCode Progress::monitor(Tao tao, void* progress) {
  return guard(PETSC_COMM_SELF, __func__, [&] { static_cast<Progress*>(progress)->record(tao); });
}

void Progress::record(Tao tao) {
  TaoA2GDStatistics statistics;
  A2GD_CALL(TaoA2GDGetStatistics(tao, &statistics));
  PetscInt iteration = 0;
  PetscReal objective = 0;
  PetscReal residual = 0;
  A2GD_CALL(
      TaoGetSolutionStatus(tao, &iteration, &objective, &residual, nullptr, nullptr, nullptr));
  const double seconds = MPI_Wtime() - start_;
  if (keepsHistory_) {
    rows_.push_back({iteration, evaluationCount(tao), seconds, objective, residual,
                     statistics.line_searches, statistics.restarts, statistics.lipschitz,
                     statistics.convexity, statistics.perturbation});
  }
  if (showsLine_ && seconds >= nextDrawing_) {
    std::fprintf(stderr,
                 "\r%.0f s: iteration %" PetscInt_FMT ", objective %.8g, residual %.2e\033[K",
                 seconds, iteration, objective, residual);
    lineIsDrawn_ = true;
    nextDrawing_ = seconds + 0.25;
  }
}

void Progress::clearLine() {
  if (lineIsDrawn_) std::fputs("\r\033[K", stderr);
  lineIsDrawn_ = false;
}

void Progress::writeHistory(const std::string& path) const {
  AtomicFile file(path);
  std::ostream& out = file.stream();
  out << "iteration,evaluations,seconds,objective,residual,line_searches,restarts,lipschitz,"
         "convexity,perturbation\n"
      << std::setprecision(17);
  for (const Row& row : rows_) {
    out << row.iteration << ',' << row.evaluations << ',' << row.seconds << ',' << row.objective
        << ',' << row.residual << ',' << row.lineSearches << ',' << row.restarts << ','
        << row.lipschitz << ',' << row.convexity << ',' << row.perturbation << '\n';
  }
  file.commit();
}

}  // namespace a2gd
