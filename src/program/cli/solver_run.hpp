// What every solving command shares: the Tao, the clocks, the summary, -report and -history.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/command_line.hpp"
#include "cli/silent_replica.hpp"
#include "io/report.hpp"
#include "problems/problem.hpp"

namespace a2gd {

/// A command reads its own options, constructs this, loads its input, calls markLoaded(), builds
/// its Problem, calls solve(), passes each output to save(), and returns finish().
class SolverRun {
 public:
  /// Reads the solver's options and finishes the command line, so that mistakes show at once.
  explicit SolverRun(CommandLine& commandLine);

  /// Ends the time reported as `load`; `setup` runs from here to the solve.
  void markLoaded();

  /// Solves, prints the summary and returns the solution, which this object owns.
  Vec solve(Problem& problem);

  /// Its type is set from the start. solve() attaches the problem, and for a replicated one makes a
  /// new Tao.
  Tao tao() const { return tao_; }
  bool converged() const { return converged_; }
  /// Whether a signal has asked the job to end, so that only saving remains to be done.
  bool interrupted() const { return stopSignal_ != nullptr; }
  double solveSeconds() const { return solveSeconds_; }

  /// For the command's own keys.
  Report& report() { return report_; }

  /// Runs `write`, which is collective. If it fails, finish() reports that, so that the other
  /// outputs are still written.
  void save(const std::function<void()>& write);

  /// Writes the report and returns the exit status. Throws if any output failed.
  int finish();

 private:
  struct Optimality {
    PetscReal objective;
    PetscReal residual;
  };

  void prepare(Problem& problem);
  Optimality measure(Problem& problem, Vec x) const;
  void describeSolver();
  void describeResult(const Optimality& start, const Optimality& end);
  void describeSteps();
  void describeFoundMetric();
  double lap();

  MPI_Comm comm_;
  std::optional<std::string> reportPath_;
  std::optional<std::string> historyPath_;
  std::optional<SilentReplica> silence_;
  Owned<Tao> tao_;
  Report report_;
  std::string failedOutputs_;
  double lapStart_ = 0;
  double loadSeconds_ = 0;
  double solveSeconds_ = 0;
  const char* stopSignal_ = nullptr;
  bool scaledNorm_ = false;
  bool converged_ = false;
};

}  // namespace a2gd
