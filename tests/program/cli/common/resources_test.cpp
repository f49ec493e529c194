// How the program starts MPI, and what it says when memory is short.
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <vector>

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process.hpp"
#include "support/quick_start.hpp"

namespace a2gd::test {
namespace {

/// Prints "pml btl isolated" as Open MPI would find them, starting from these variables alone.
[[noreturn]] void showQuickStart(std::vector<std::string> variables) {
  clearenv();
  for (std::string& variable : variables) putenv(variable.data());
  requestQuickStart();
  for (const char* name : {"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_ess_singleton_isolated"}) {
    std::cerr << (std::getenv(name) ? std::getenv(name) : "-") << ' ';
  }
  std::_Exit(0);
}

void expectQuickStart(const std::vector<std::string>& variables, const char* settings) {
  EXPECT_EXIT(showQuickStart(variables), testing::ExitedWithCode(0), settings);
}

TEST(QuickStart, IsOnlyForAProcessWithoutALauncher) {
  expectQuickStart({}, "ob1 self 1");
  expectQuickStart({"SLURM_JOB_ID=7"}, "ob1 self 1");
  for (const char* mark :
       {"OMPI_COMM_WORLD_SIZE=1", "PMIX_RANK=0", "PMI_FD=5", "SLURM_STEP_ID=0"}) {
    expectQuickStart({mark}, "- - -");
  }
}

TEST(QuickStart, LeavesTheUsersSettings) {
  expectQuickStart({"OMPI_MCA_pml=ucx", "OMPI_MCA_ess_singleton_isolated=0"}, "ucx self 0");
  expectQuickStart({"OMPI_MCA_mtl=psm2", "OMPI_MCA_btl=^tcp"}, "- .tcp 1");
  const ScratchDirectory home;
  std::filesystem::create_directory(home.path(".openmpi"));
  home.write(".openmpi/mca-params.conf", "# pml = cm\n  btl = self,tcp\n");
  expectQuickStart({"HOME=" + home.path()}, "ob1 - 1");
}

// Runs side by side would remove that folder under one another.
TEST(QuickStart, MakesNoFolderForOpenMpi) {
  const ScratchDirectory scratch;
  const std::string blocked = scratch.write("file", "");
  const Outcome outcome =
      runShell(concat("env -u OMPI_MCA_ess_singleton_isolated OMPI_MCA_orte_tmpdir_base=", blocked,
                      ' ', buildPath("bin/a2gd"), " -version"));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST(Memory, WorkThatCannotFitIsRefusedWithItsSize) {
  expectBadInput("sparse -rows 1e8 -columns 1e8",
                 "100000000 x 100000000 matrix needs at least 80 PB", 2);
  const Outcome mesh =
      runShell("ulimit -d 1000000; '" + buildPath("bin/a2gd") + "' poisson -resolution 2000");
  EXPECT_EQ(mesh.status, 1);
  EXPECT_CONTAINS(mesh.err, "ulimit allows a process 1.02 GB; lower -resolution");
}

TEST(Memory, AFailedAllocationTellsItsSize) {
  // The matrix is within the limit, but not together with the program.
  const Outcome outcome = runShell("ulimit -d 1000000; '" + buildPath("bin/a2gd") +
                                   "' sparse -rows 1e4 -columns 12799");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_CONTAINS(outcome.err, "asked for 1.02 GB more, and ulimit allows a process 1.02 GB");
}

}  // namespace
}  // namespace a2gd::test
