// A2GD's settings as options and as text.
#pragma once

#include "method/settings.hpp"
#include "support/option_reader.hpp"

namespace a2gd {

/// Changes of one setting each, with the checks that options and C setters share. PETSC_DEFAULT
/// gives a number back to its default.
void setInitialLipschitz(Settings& settings, double value);
void setInitialConvexity(Settings& settings, double value);
void setConvexityBound(Settings& settings, double value);
void setRadius(Settings& settings, double value);
void setLongestStep(Settings& settings, double value);
void setEpsilon(Settings& settings, double value);
void setStageLength(Settings& settings, PetscInt value);
void setWarmupSteps(Settings& settings, PetscInt value);
void setRestart(Settings& settings, PetscInt value);
void setMemory(Settings& settings, PetscInt value);
void setRefreshInterval(Settings& settings, PetscInt value);

Settings readSettings(OptionReader& options, Settings settings);
void viewSettings(const Settings& settings, PetscViewer asciiViewer);
const char* nameOf(MetricChoice choice);

}  // namespace a2gd
