// A2GD's part of a checkpoint.
#include "search/a2gd_method.hpp"

namespace a2gd {

std::string A2gdMethod::stateLayout(Search& search) const {
  const Workspace& work = search.workspace();
  PCType metric = nullptr;
  A2GD_CALL(PCGetType(metric_.pc(), &metric));
  return concat("a2gd ", static_cast<int>(settings_.variant), ' ',
                static_cast<int>(settings_.warmupType), ' ', search.statistics().memory, ' ',
                metric, ' ', work.current.descent != nullptr, work.current.residual != nullptr,
                work.current.subgradient != nullptr);
}

void A2gdMethod::persist(Archive& archive, Search& search, bool hasSameRanks) {
  bool warmsUp = state_.warmup && state_.warmupStepsLeft > 0;
  bool accelerates = state_.acceleration.has_value();
  archive("warms_up", warmsUp)("accelerates", accelerates);
  archive("latest_lipschitz", state_.latestLipschitz)("least_curvature", state_.leastCurvature);
  archive("warmup_steps_left", state_.warmupStepsLeft)("failures_in_a_row", state_.failuresInARow);
  archive("moved_since_restart", state_.movedSinceRestart)("halvings_at_last_acceleration",
                                                           state_.halvingsAtLastAcceleration);
  archive.part("refresh", state_.refresh);
  if (warmsUp) {
    int index = 0;
    for (double* value : warmupRule().state()) {
      if (value) archive(concat("warmup/", index++), *value);
    }
  }
  if (accelerates && !state_.acceleration) state_.acceleration.emplace();
  if (accelerates) archive.part("acceleration", *state_.acceleration);
  if (!state_.memory) return;
  archive.part("memory", *state_.memory, search);
  if (!hasSameRanks && search.current().descent) state_.memory->forgetPairs(search);
}

}  // namespace a2gd
