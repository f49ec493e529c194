#include "cli/solver_run.hpp"

#include <a2gd/a2gd.h>

#include <csignal>
#include <filesystem>
#include <iomanip>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "cli/solver_fit.hpp"
#include "cli/stop_signals.hpp"
#include "support/collective.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

constexpr PetscReal kDefaultTolerance = 1e-6;
constexpr PetscInt kDefaultIterationLimit = 100000;

Owned<Tao> createTao(MPI_Comm comm, const char* type) {
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(comm, tao.out()));
  A2GD_CALL(TaoSetType(tao, type));
  A2GD_CALL(TaoSetTolerances(tao, 0, 0, kDefaultTolerance));
  A2GD_CALL(TaoSetMaximumIterations(tao, kDefaultIterationLimit));
  A2GD_CALL(TaoSetMaximumFunctionEvaluations(tao, 10 * kDefaultIterationLimit));
  return tao;
}

void declareCheckpointFiles(Tao tao, CommandLine& commandLine) {
  const char* saved = nullptr;
  const char* resumed = nullptr;
  A2GD_CALL(TaoA2GDGetCheckpoint(tao, &saved, nullptr, &resumed));
  if (saved) {
    commandLine.addOutputFile("-tao_a2gd_checkpoint", saved);
    commandLine.addOutputFile("-tao_a2gd_checkpoint", concat(saved, ".partial"));
  }
  const auto normal = [](const char* path) {
    return std::filesystem::path(path ? path : "").lexically_normal();
  };
  if (resumed && normal(resumed) != normal(saved))
    commandLine.addInputFile("-tao_a2gd_resume", resumed);
}

std::string inSeconds(double seconds) { return concat(std::setprecision(3), seconds, " s"); }

}  // namespace

SolverRun::SolverRun(CommandLine& commandLine)
    : comm_(commandLine.comm()),
      reportPath_(commandLine.outputFile("-report", "write the results as JSON")),
      historyPath_(commandLine.outputFile("-history", "write one CSV row an iteration")) {
  if (commandLine.wantsHelp()) {
    commandLine.printHelp();
    A2GD_CALL(PetscPrintf(comm_, "\n"));
  }
  // The problem's defaults must come before the user's options, and the problem is not loaded
  // yet. A stand-in reads the options now, to check them or to list them.
  const Owned<Tao> standIn = createTao(comm_, TAOA2GD);
  if (commandLine.wantsHelp()) A2GD_CALL(PetscOptionsSetValue(nullptr, "-help", nullptr));
  A2GD_CALL(TaoSetFromOptions(standIn));
  if (commandLine.wantsHelp()) {
    A2GD_CALL(PetscOptionsClear(nullptr));
    throw HelpShown{};
  }
  requireMinimiser(standIn);
  declareCheckpointFiles(standIn, commandLine);
  lap();
  commandLine.finish();
  // A reader that closes its pipe early must not cost the files.
  if (commandLine.writesFiles()) std::signal(SIGPIPE, SIG_IGN);
  tao_ = createTao(comm_, solverName(standIn).c_str());
}

double SolverRun::lap() {
  checkMpi(MPI_Barrier(comm_));
  const double now = MPI_Wtime();
  return now - std::exchange(lapStart_, now);
}

void SolverRun::markLoaded() { loadSeconds_ = lap(); }

void SolverRun::prepare(Problem& problem) {
  if (problem.isReplicated()) {
    silence_.emplace(comm_);
    tao_ = createTao(PETSC_COMM_SELF, solverName(tao_).c_str());
  } else if (silence_) {  // an earlier solve was replicated
    silence_.reset();
    tao_ = createTao(comm_, solverName(tao_).c_str());
  }
  problem.attach(tao_);
  fitSolverToProblem(tao_, problem);
  A2GD_CALL(TaoSetFromOptions(tao_));
  if (silence_) silence_->keepFromWriting(tao_);
  scaledNorm_ = fitNormToScales(tao_, problem);
  requireMemoryForSolve(comm_, tao_);
  A2GD_CALL(TaoSetUp(tao_));
}

SolverRun::Optimality SolverRun::measure(Problem& problem, Vec x) const {
  const Owned<Vec> gradient = duplicate(x);
  const PetscReal smoothValue = problem.evaluate(x, gradient);
  Optimality result{};
  A2GD_CALL(TaoA2GDComputeResidual(tao_, x, gradient, &result.objective, &result.residual));
  result.objective += smoothValue;
  return result;
}

Vec SolverRun::solve(Problem& problem) {
  prepare(problem);
  describeSolver();
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao_, &x));
  Optimality start{};
  if (!isLibrarySolver(tao_)) start = measure(problem, x);
  const double setupSeconds = lap();

  Progress progress(comm_, tao_, historyPath_.has_value());
  const volatile sig_atomic_t* stopFlag = problem.shareStopFlag(deferStopSignals());
  std::optional<StopPoll> poll;
  A2GD_CALL(TaoA2GDSetStopFlag(tao_, stopFlag));
  if (!isLibrarySolver(tao_)) poll.emplace(tao_, stopFlag);
  checkMpi(MPI_Pcontrol(1));  // marks the solve for MPI profilers
  A2GD_CALL(TaoSolve(tao_));
  checkMpi(MPI_Pcontrol(0));
  solveSeconds_ = lap();
  progress.clearLine();
  stopSignal_ = receivedStopSignal(comm_);

  describeResult(start, measure(problem, x));
  say(comm_, "time", "load ", inSeconds(loadSeconds_), ", setup ", inSeconds(setupSeconds),
      ", solve ", inSeconds(solveSeconds_));
  report_.set("seconds/load", loadSeconds_);
  report_.set("seconds/setup", setupSeconds);
  report_.set("seconds/solve", solveSeconds_);
  if (historyPath_) save([&] { onRoot(comm_, [&] { progress.writeHistory(*historyPath_); }); });
  return x;
}

void SolverRun::describeSolver() {
  Vec x = nullptr;
  A2GD_CALL(TaoGetSolution(tao_, &x));
  report_.set("solver", solverName(tao_));
  report_.set("ranks", sizeOf(comm_));
  report_.set("unknowns", globalSize(x));

  std::string text = concat(solverName(tao_), " on ", counted(sizeOf(comm_), "rank"));
  PC pc = nullptr;
  A2GD_CALL(TaoA2GDGetPC(tao_, &pc));
  if (pc) {
    const std::string metric = metricInEffect(tao_);
    TaoA2GDStatistics statistics;
    A2GD_CALL(TaoA2GDGetStatistics(tao_, &statistics));
    text += concat(", metric ", metric, ", memory ", statistics.memory);
    report_.set("metric", metric);
    report_.set("memory", statistics.memory);
  }
  say(comm_, "solver", text);
  if (scaledNorm_) {
    say(comm_, "stop", "on the residual of scaled columns, as their sizes differ widely");
  }
  report_.set("scaled_residual", scaledNorm_);

  const char* resumed = nullptr;
  A2GD_CALL(TaoA2GDGetCheckpoint(tao_, nullptr, nullptr, &resumed));
  if (!resumed) return;
  std::error_code ignored;
  const bool found = std::filesystem::exists(resumed, ignored);
  say(comm_, "resume", found ? "from " : "afresh, as there is no ", resumed);
  report_.set("resumed", found);
}

void SolverRun::describeResult(const Optimality& start, const Optimality& end) {
  TaoA2GDStatistics statistics;
  A2GD_CALL(TaoA2GDGetStatistics(tao_, &statistics));
  PetscInt iterations = 0;
  A2GD_CALL(TaoGetIterationNumber(tao_, &iterations));
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(tao_, &reason));
  const char* diagnosis = nullptr;
  A2GD_CALL(TaoA2GDGetDiagnosis(tao_, &diagnosis));
  const PetscReal reference = isLibrarySolver(tao_) ? statistics.initial_residual : start.residual;
  const PetscReal relative = reference > 0 ? end.residual / reference : end.residual;
  if (contradictsConvergence(tao_, relative)) {
    reason = TAO_DIVERGED_USER;
    diagnosis = "the solver reported convergence, but the residual at its result is not small";
  }
  converged_ = reason > 0;
  const bool stopped = interrupted() && reason == TAO_DIVERGED_USER;
  const std::string cause = stopped ? concat("stopped by ", stopSignal_) : diagnosis;

  say(comm_,
      converged_ ? "converged"
      : stopped  ? "STOPPED"
                 : "FAILED",
      TaoConvergedReasons[reason], " after ", counted(iterations, "iteration"), ", ",
      counted(evaluationCount(tao_), "evaluation"),
      isLibrarySolver(tao_)
          ? ", " + counted(statistics.line_searches, "line search", "line searches")
          : "");
  if (!cause.empty()) say(comm_, "cause", cause);
  describeSteps();
  describeFoundMetric();
  say(comm_, "objective", std::setprecision(15), end.objective);
  say(comm_, "residual", std::setprecision(3), relative, " of the first");

  report_.set("iterations", iterations);
  report_.set("evaluations", evaluationCount(tao_));
  report_.set("line_searches", statistics.line_searches);
  report_.set("restarts", statistics.restarts);
  report_.set("memory_steps", statistics.memory_steps);
  report_.set("objective", end.objective);
  report_.set("residual", end.residual);
  report_.set("relative_residual", relative);
  report_.set("converged", converged_);
  report_.set("reason", TaoConvergedReasons[reason]);
  if (!cause.empty()) report_.set("diagnosis", cause);
  if (stopped) report_.set("signal", stopSignal_);
}

void SolverRun::describeSteps() {
  if (!hasType(tao_.get(), TAOA2GD)) return;
  PetscInt gradient = 0, accelerated = 0, memory = 0;
  A2GD_CALL(TaoA2GDGetStepCounts(tao_, &gradient, &accelerated, &memory));
  say(comm_, "steps", gradient, " gradient, ", accelerated, " accelerated (the paper's), ", memory,
      " quasi-Newton (L-BFGS)");
  report_.set("steps/gradient", gradient);
  report_.set("steps/accelerated", accelerated);
  report_.set("steps/quasi_newton", memory);
}

void SolverRun::describeFoundMetric() {
  if (!hasType(tao_.get(), TAOA2GD)) return;
  constexpr std::array kOrigins{"none", "given", "hessian", "pattern", "dm", "probes", "diagonal"};
  TaoA2GDMetricOrigin origin = TAO_A2GD_ORIGIN_NONE;
  PetscInt found = 0, dropped = 0, probes = 0;
  A2GD_CALL(TaoA2GDGetFoundMetric(tao_, &origin, &found, &dropped, &probes));
  report_.set("found_metric/origin", kOrigins.at(origin));
  report_.set("found_metric/found", found);
  report_.set("found_metric/dropped", dropped);
  report_.set("found_metric/probes", probes);
  if (origin == TAO_A2GD_ORIGIN_NONE && probes == 0) return;
  say(comm_, "found", "metric ", kOrigins.at(origin),
      found > 0 ? concat(" after ", counted(found, "evaluation")) : "",
      dropped > 0 ? concat(", dropped after ", dropped) : "", ", ", counted(probes, "probe"));
}

void SolverRun::save(const std::function<void()>& write) {
  try {
    write();
  } catch (const Error& error) {
    failedOutputs_ += concat(failedOutputs_.empty() ? "" : "; ", error.what());
  }
}

int SolverRun::finish() {
  if (reportPath_) save([this] { onRoot(comm_, [this] { report_.write(*reportPath_); }); });
  if (!failedOutputs_.empty()) throw Error(failedOutputs_);
  return converged_ ? kExitSuccess : kExitNotConverged;
}

}  // namespace a2gd
