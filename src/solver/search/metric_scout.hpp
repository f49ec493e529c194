// Finds a first matrix for memory steps once a solve has proved slow, keeps it up to date, and
// drops it if it does not pay.
#pragma once

#include "method/metric_schedule.hpp"
#include "method/refresh_schedule.hpp"
#include "search/hessian_finder.hpp"
#include "search/memory_steps.hpp"

namespace a2gd {

class MetricScout {
 public:
  struct Setup {
    MetricChoice choice = MetricChoice::none;
    PC pc = nullptr;  ///< the application's; null to choose one
    bool refreshes = true;
    bool widensMemory = true;
  };

  /// Whether it could do anything for this solve.
  static bool serves(const Search& search, const Setup& setup);

  MetricScout(Search& search, MemorySteps& memory, const Setup& setup);

  /// May throw Search::Restart.
  void beforeStep();
  void afterStep();
  /// For a recycled solve, or an h that has changed.
  void relocate(bool isAnotherProblem);

  /// When reading, it builds the metric again, and must come before the memory steps' own.
  void persist(Archive& archive);

 private:
  std::int64_t patience();
  void look();
  bool adopt();
  void widen();
  void tend(FoundMetric& found);
  bool takeMatrix(FoundMetric& found);
  void report(FoundMetric& found);
  void finishBuild(FoundMetric& found);
  void drop();
  bool restoreMetric(Archive& archive);
  void confirmObjective();
  void account();
  RefreshSchedule::Situation situation(FoundMetric& found) const;

  Search& search_;
  MemorySteps& memory_;
  Setup setup_;
  HessianFinder finder_;
  MetricSchedule schedule_;
  RefreshSchedule refresh_;
  bool hasBegun_ = false;
  bool hasSource_ = false;  ///< whether the finder's source is still to be tried
  // As of the last account():
  PetscInt evaluations_;
  double objective_;
};

}  // namespace a2gd
