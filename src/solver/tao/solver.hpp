// What a Tao of one of this library's types holds, and its solve loop.
#pragma once

#include <memory>

#include "method/halt.hpp"
#include "search/method.hpp"
#include "tao/checkpoint.hpp"
#include "tao/tao_terms.hpp"

namespace a2gd {

class Solver {
 public:
  Solver(Tao tao, std::unique_ptr<Method> method)
      : tao_(tao), method_(std::move(method)), search_(tao, statistics_) {}

  /// Makes `tao`, which is being given its type, run the method.
  static void install(Tao tao, std::unique_ptr<Method> method);

  /// Null for a Tao of another type.
  static Solver* of(Tao tao);

  void readOptions(OptionReader& options);
  void view(PetscViewer viewer) const;
  void solve();
  void computeBoundMultipliers(Vec lower, Vec upper) const;

  Checkpoint& checkpoint() { return checkpoint_; }
  Method& method() { return *method_; }
  const Statistics& statistics() const { return statistics_; }
  const char* diagnosis() const { return diagnosis_.c_str(); }
  Vec momentumPoint() { return search_.workspace().y; }

 private:
  void fitVectorsToSolution();
  void solveOrGiveUp(bool recycles);
  Search::Setup setup();
  void begin(bool recycles);
  void iterate();
  void step();
  bool confirmObjective();
  void publish();
  void runUpdateHook();
  void report();
  void vetoFalseConvergence();
  void printMonitorLine() const;
  void giveUp(Halt::Cause cause);
  void finish();

  Tao tao_;
  std::unique_ptr<Method> method_;
  Statistics statistics_;
  Search search_;
  Checkpoint checkpoint_;
  AdoptedTerms* adopted_ = nullptr;  ///< during a solve
  bool fused_ = true;
  bool canRecycle_ = false;
  bool mustCertify_ = false;
  bool hookChangesObjective_ = false;
  std::string diagnosis_;
  Owned<PetscViewer> monitorViewer_;
};

}  // namespace a2gd
