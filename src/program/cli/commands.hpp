// The commands of the a2gd program. Each returns the exit status.
#pragma once

#include "cli/command_line.hpp"

namespace a2gd {

constexpr int kExitSuccess = 0;
constexpr int kExitBadInput = 1;
constexpr int kExitNotConverged = 2;

int runPoisson(CommandLine& commandLine);
int runLogistic(CommandLine& commandLine);
int runPredict(CommandLine& commandLine);
int runGenerate(CommandLine& commandLine);
int runSolve(CommandLine& commandLine);
int runSparse(CommandLine& commandLine);
int runMle(CommandLine& commandLine);

}  // namespace a2gd
