// The loop that all of the library's types share, and what it keeps between solves.
#pragma once

#include <functional>
#include <string>

#include "search/method.hpp"
#include "tao/checkpoint.hpp"
#include "tao/tao_terms.hpp"
#include "tao/tolerances.hpp"

namespace a2gd {

class SolveLoop {
 public:
  /// `monitor` is called after the Tao's own monitors.
  SolveLoop(Tao tao, Method& method, Checkpoint& checkpoint, std::function<void()> monitor)
      : tao_(tao), method_(method), checkpoint_(checkpoint), monitor_(std::move(monitor)) {}

  /// `fused` allows the use of arrays.
  void solve(bool fused);

  Tolerances& tolerances() { return tolerances_; }
  const Tolerances& tolerances() const { return tolerances_; }
  const Search& search() const { return search_; }
  const Statistics& statistics() const { return statistics_; }
  const char* diagnosis() const { return diagnosis_.c_str(); }

 private:
  void fitVectorsToSolution();
  void run(bool recycles);
  Search::Setup setup();
  void begin(bool recycles);
  void iterate();
  void step();
  bool confirmObjective();
  void publish();
  void runUpdateHook();
  Tolerances::Defaults doubtedDefaults();
  void report();
  void endWith(Ending ending);
  void finish();

  Tao tao_;
  Method& method_;
  Checkpoint& checkpoint_;
  std::function<void()> monitor_;
  Tolerances tolerances_{tao_};
  Statistics statistics_;
  Search search_{tao_, statistics_};
  AdoptedTerms* adopted_ = nullptr;  ///< during a solve
  bool fused_ = true;
  bool canRecycle_ = false;
  bool mustCertify_ = false;
  bool hookChangesObjective_ = false;
  std::string diagnosis_;
};

}  // namespace a2gd
