// What a Tao of one of this library's types holds: its method, its options and its loop.
#pragma once

#include <memory>

#include "tao/solve_loop.hpp"

namespace a2gd {

class Solver {
 public:
  Solver(Tao tao, std::unique_ptr<Method> method) : tao_(tao), method_(std::move(method)) {}

  /// Makes `tao`, which is being given its type, run the method.
  static void install(Tao tao, std::unique_ptr<Method> method);

  /// Null for a Tao of another type.
  static Solver* of(Tao tao);

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;
  void solve() { loop_.solve(fused_); }
  void computeBoundMultipliers(Vec lower, Vec upper) const;

  Checkpoint& checkpoint() { return checkpoint_; }
  Tolerances& tolerances() { return loop_.tolerances(); }
  Method& method() { return *method_; }
  const Statistics& statistics() const { return loop_.statistics(); }
  const char* diagnosis() const { return loop_.diagnosis(); }
  Vec momentumPoint() const { return loop_.search().iterates().workspace().y; }

 private:
  void printMonitorLine() const;

  Tao tao_;
  std::unique_ptr<Method> method_;
  Checkpoint checkpoint_;
  SolveLoop loop_{tao_, *method_, checkpoint_, [this] { printMonitorLine(); }};
  bool fused_ = true;
  Owned<PetscViewer> monitorViewer_;
};

}  // namespace a2gd
