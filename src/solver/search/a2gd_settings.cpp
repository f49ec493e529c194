#include "search/a2gd_settings.hpp"

#include "support/checks.hpp"
#include "support/view.hpp"

namespace a2gd {
namespace {

constexpr std::array<const char*, 3> kVariantNames{"paper", "plain", "tuned"};
constexpr std::array<const char*, 4> kChoiceNames{"auto", "hessian", "differences", "none"};
constexpr std::array<const char*, 2> kWarmupNames{"adproxgd", "adgd"};

std::optional<double> positiveOrDefault(double value, const char* name) {
  return asksForDefault(value) ? std::nullopt : std::optional(positive(value, name));
}

std::optional<int> countOrDefault(PetscInt value, const char* name, int least = 0) {
  return asksForDefault(value) ? std::nullopt : std::optional(countWithin(value, name, least));
}

std::string orEstimated(const std::optional<double>& value) {
  return value ? concat(*value) : "estimated";
}

}  // namespace

void setInitialLipschitz(Settings& settings, double value) {
  settings.lipschitz = positiveOrDefault(value, "L0 (-tao_a2gd_l0)");
}

void setInitialConvexity(Settings& settings, double value) {
  settings.convexity = positiveOrDefault(value, "mu0 (-tao_a2gd_mu0)");
}

void setConvexityBound(Settings& settings, double value) {
  settings.convexityBound =
      asksForDefault(value) ? 0 : nonNegative(value, "the bound on mu (-tao_a2gd_mu_min)");
}

void setRadius(Settings& settings, double value) {
  settings.radius = positiveOrDefault(value, "R (-tao_a2gd_radius)");
}

void setLongestStep(Settings& settings, double value) {
  settings.longestStep = positiveOrDefault(value >= PETSC_INFINITY ? PETSC_DEFAULT : value,
                                           "the longest step (-tao_a2gd_max_step)");
}

void setEpsilon(Settings& settings, double value) {
  settings.epsilon =
      positiveOrDefault(value, "epsilon (-tao_a2gd_epsilon)").value_or(Settings().epsilon);
}

void setStageLength(Settings& settings, PetscInt value) {
  settings.stageLength =
      countOrDefault(value, "m (-tao_a2gd_epsilon_steps)", 1).value_or(Settings().stageLength);
}

void setWarmupSteps(Settings& settings, PetscInt value) {
  settings.warmupSteps = countOrDefault(value, "the warm-up (-tao_a2gd_warmup_steps)");
}

void setRestart(Settings& settings, PetscInt value) {
  settings.restartAfter = countOrDefault(value, "the restart (-tao_a2gd_restart)");
}

void setMemory(Settings& settings, PetscInt value) {
  settings.memory = asksForDefault(value)
                        ? std::nullopt
                        : std::optional(countWithin(value, "the memory (-tao_a2gd_memory)", 0,
                                                    Settings::kMostPairs));
}

void setRefreshInterval(Settings& settings, PetscInt value) {
  settings.refreshInterval =
      countOrDefault(value, "the interval (-tao_a2gd_metric_refresh_interval)").value_or(0);
}

Settings readSettings(OptionReader& options, Settings settings) {
  const auto real = [&](auto set, const char* name, const char* help, const char* setter,
                        double current) {
    if (const auto value = options.real(name, help, setter, current)) set(settings, *value);
  };
  const auto integer = [&](auto set, const char* name, const char* help, const char* setter,
                           int current) {
    if (const auto value = options.integer(name, help, setter, current)) set(settings, *value);
  };
  settings.variant = options
                         .choice("-tao_a2gd_variant", "Set of defaults", "TaoA2GDSetVariant",
                                 kVariantNames, settings.variant)
                         .value_or(settings.variant);
  integer(setMemory, "-tao_a2gd_memory",
          "Secant pairs for memory steps; 0 takes none, -2 lets the variant choose",
          "TaoA2GDSetMemory", settings.memory.value_or(PETSC_DEFAULT));
  real(setInitialLipschitz, "-tao_a2gd_l0", "First estimate of L; -2 probes for it",
       "TaoA2GDSetInitialLipschitz", settings.lipschitz.value_or(PETSC_DEFAULT));
  real(setInitialConvexity, "-tao_a2gd_mu0", "First estimate of mu; -2 takes the warm-up's",
       "TaoA2GDSetInitialConvexity", settings.convexity.value_or(PETSC_DEFAULT));
  real(setConvexityBound, "-tao_a2gd_mu_min", "Known lower bound on mu", "TaoA2GDSetConvexityBound",
       settings.convexityBound);
  real(setRadius, "-tao_a2gd_radius", "Bound R on the distance to the minimiser; -2 estimates it",
       "TaoA2GDSetRadius", settings.radius.value_or(PETSC_DEFAULT));
  real(setLongestStep, "-tao_a2gd_max_step",
       "Longest distance from x to a trial point; -2 for none", "TaoA2GDSetMaximumStep",
       settings.longestStep.value_or(PETSC_DEFAULT));
  real(setEpsilon, "-tao_a2gd_epsilon", "First floor under mu, as a fraction of mu0",
       "TaoA2GDSetEpsilonSchedule", settings.epsilon);
  integer(setStageLength, "-tao_a2gd_epsilon_steps", "Iterations m until the floor is first halved",
          "TaoA2GDSetEpsilonSchedule", settings.stageLength);
  settings.warmupType = options
                            .choice("-tao_a2gd_warmup_type", "Method of the warm-up",
                                    "TaoA2GDSetWarmup", kWarmupNames, settings.warmupType)
                            .value_or(settings.warmupType);
  integer(setWarmupSteps, "-tao_a2gd_warmup_steps", "Iterations of the warm-up", "TaoA2GDSetWarmup",
          settings.warmupLength(settings.takesMemorySteps()));
  if (const auto reject = options.flag("-tao_a2gd_reject", "Keep x when a step raises f",
                                       "TaoA2GDSetReject", settings.rejects())) {
    settings.reject = reject;
  }
  integer(setRestart, "-tao_a2gd_restart", "Restart after this many failures to lower f; 0 never",
          "TaoA2GDSetRestart", settings.failuresBeforeRestart());
  if (const auto choice =
          options.choice("-tao_a2gd_metric_source", "Where a slow solve may find a metric",
                         "TaoA2GDSetMetricSource", kChoiceNames,
                         settings.metricChoice.value_or(MetricChoice::automatic))) {
    settings.metricChoice = choice;
  }
  if (const auto refreshes = options.flag(
          "-tao_a2gd_metric_refresh", "Rebuild the metric from the Hessian at restarts",
          "TaoA2GDSetMetricRefresh", settings.refreshesMetric.value_or(false))) {
    settings.refreshesMetric = refreshes;
  }
  integer(setRefreshInterval, "-tao_a2gd_metric_refresh_interval",
          "Iterations until a refresh is forced; 0 never", "TaoA2GDSetMetricRefresh",
          settings.refreshInterval);
  return settings;
}

void viewSettings(const Settings& settings, PetscViewer asciiViewer) {
  const int restartAfter = settings.failuresBeforeRestart();
  printLine(asciiViewer, "variant: ", kVariantNames.at(static_cast<std::size_t>(settings.variant)));
  printLine(asciiViewer, "warm-up: ", settings.warmupLength(settings.takesMemorySteps()),
            " steps of ", kWarmupNames.at(static_cast<std::size_t>(settings.warmupType)));
  printLine(asciiViewer, "L0=", orEstimated(settings.lipschitz),
            ", mu0=", orEstimated(settings.convexity), ", R=", orEstimated(settings.radius),
            ", lower bound on mu=", settings.convexityBound);
  printLine(asciiViewer, "epsilon=", settings.epsilon, " mu0, m=", settings.stageLength);
  printLine(asciiViewer, "reject: ", settings.rejects() ? "yes" : "no", ", restart: ",
            restartAfter > 0 ? concat("after ", restartAfter, " failures") : "never");
  if (settings.longestStep) printLine(asciiViewer, "longest step: ", *settings.longestStep);
  printLine(asciiViewer, "memory: ",
            settings.memory               ? concat(*settings.memory)
            : settings.takesMemorySteps() ? "automatic"
                                          : "0");
  if (settings.refreshesMetric.value_or(false)) {
    printLine(asciiViewer, "metric refresh: at restarts, forced interval ",
              settings.refreshInterval);
  }
}

const char* nameOf(MetricChoice choice) {
  return kChoiceNames.at(static_cast<std::size_t>(choice));
}

}  // namespace a2gd
