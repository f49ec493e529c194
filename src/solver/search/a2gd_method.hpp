// A2GD: the warm-up, then Algorithm 1, with memory steps in between.
#pragma once

#include <memory>
#include <optional>

#include "geometry/pc_metric.hpp"
#include "method/acceleration.hpp"
#include "method/gradient_steps.hpp"
#include "method/refresh_schedule.hpp"
#include "search/memory_steps.hpp"
#include "search/method.hpp"
#include "search/metric_scout.hpp"

namespace a2gd {

class A2gdMethod : public Method {
 public:
  explicit A2gdMethod(Tao tao) : tao_(tao), metric_(tao) {}

  const Settings& settings() const { return settings_; }
  /// A change makes the next solve start clean.
  void setSettings(const Settings& settings);
  /// Whoever takes it is in charge of it, and may have set its type to none.
  PC lendPc();

  void readOptions(OptionReader& options) override;
  void view(PetscViewer asciiViewer) const override;
  bool handlesProx() const override { return true; }
  void configure(Search::Setup& setup) override;
  void start(Search& search, Search::Continuity continuity) override;
  void step(Search& search, bool mustCertify) override;
  std::string stateLayout(Search& search) const override;
  void persist(Archive& archive, Search& search, bool hasSameRanks) override;

 private:
  /// All that a recycled solve inherits.
  struct State {
    double latestLipschitz = 0;  ///< 0 until the first estimate
    double leastCurvature = kInfinity;
    int warmupStepsLeft = 0;
    std::unique_ptr<StepLengthRule> warmup;
    std::optional<Acceleration> acceleration;
    std::unique_ptr<MemorySteps> memory;
    std::unique_ptr<MetricScout> scout;  ///< it works for the memory steps
    int failuresInARow = 0;
    bool movedSinceRestart = true;
    int halvingsAtLastAcceleration = 0;
    RefreshSchedule refresh;
  };

  bool attemptStep(Search& search);
  StepLengthRule& warmupRule();
  void takeWarmupStep(Search& search);
  bool takeMemoryStep(Search& search);
  bool takeAcceleratedStep(Search& search);
  Acceleration& resumeAcceleration(Search& search);
  Segment searchLine(Search& search, Acceleration& acceleration);
  void restart(Search& search, Acceleration& acceleration);
  bool usesOwnPc() const;
  MetricScout::Setup scoutSetup() const;
  RefreshSchedule::Situation situation(Search& search) const;
  void tendMetric(Search& search);
  void refreshMetric(Search& search, bool fromHessian);

  Tao tao_;
  Settings settings_;
  PcMetric metric_;
  State state_;
  bool hasState_ = false;
  bool hasLentPc_ = false;
};

}  // namespace a2gd
