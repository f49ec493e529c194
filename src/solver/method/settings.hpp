// The parameters of A2GD. An empty one is left to the variant or to the warm-up.
#pragma once

#include <optional>
#include <tuple>

namespace a2gd {

enum class Variant { paper, plain, tuned };
enum class WarmupType { adProxGd, adGd };

/// Where a metric may be looked for.
enum class MetricChoice { automatic, hessian, differences, none };

struct Settings {
  static constexpr int kMostPairs = 32;

  Variant variant = Variant::tuned;
  WarmupType warmupType = WarmupType::adProxGd;
  std::optional<int> warmupSteps;
  std::optional<double> lipschitz;  ///< L_0
  std::optional<double> convexity;  ///< mu_0
  std::optional<double> radius;     ///< R
  std::optional<double> longestStep;
  double convexityBound = 0;  ///< a known lower bound on mu
  double epsilon = 1e-6;      ///< the first floor under mu, over mu_0
  int stageLength = 10;       ///< m
  std::optional<bool> reject;
  std::optional<int> restartAfter;
  std::optional<int> memory;
  std::optional<bool> refreshesMetric;
  int refreshInterval = 0;
  std::optional<MetricChoice> metricChoice;

  auto members() const {
    return std::tie(variant, warmupType, warmupSteps, lipschitz, convexity, radius, longestStep,
                    convexityBound, epsilon, stageLength, reject, restartAfter, memory,
                    refreshesMetric, refreshInterval, metricChoice);
  }

  /// Whether any of them would change its meaning with the metric.
  bool hasUnitsOfX() const { return lipschitz || convexity || radius || convexityBound > 0; }

  bool rejects() const { return reject.value_or(variant != Variant::plain); }

  /// Whether memory steps are taken. The tuned variant leaves them out where a prox is iterative,
  /// since they call it twice.
  bool takesMemorySteps(bool proxIsIterative = false) const {
    return memory ? *memory > 0 : variant == Variant::tuned && !proxIsIterative;
  }

  int forcedRefreshInterval() const { return refreshesMetric.value_or(true) ? refreshInterval : 0; }

  /// 0 for never.
  int failuresBeforeRestart() const {
    return restartAfter.value_or(variant == Variant::plain ? 0 : variant == Variant::paper ? 5 : 4);
  }

  /// Memory steps learn the curvature themselves.
  int warmupLength(bool withMemory) const { return warmupSteps.value_or(withMemory ? 0 : 10); }
};

}  // namespace a2gd
