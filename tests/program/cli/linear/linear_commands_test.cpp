// The solve, sparse and mle commands, as a user runs them.
#include <iterator>
#include <sstream>
#include <vector>

#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

class LinearCommands : public testing::Test {
 protected:
  /// The option, followed by a new file with that content.
  std::string file(const std::string& option, const std::string& content) const {
    return " -" + option + ' ' + scratch_.write(option, content);
  }

  std::string symmetric(const std::string& sizeAndEntries) const {
    return file("matrix", "%%MatrixMarket matrix coordinate real symmetric\n" + sizeAndEntries);
  }

  std::string output() const { return " -tao_gttol 1e-10 -output " + scratch_.path("x.txt"); }
  std::string outputText() const { return readFile(scratch_.path("x.txt")); }

  void expectOutput(const std::vector<double>& expected) const {
    std::istringstream text(outputText());
    const std::vector<double> found{std::istream_iterator<double>(text), {}};
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) EXPECT_NEAR(found[i], expected[i], 1e-8);
  }

 private:
  ScratchDirectory scratch_;
};

TEST_F(LinearCommands, SolveWritesTheSolutionWithMoreRanksThanUnknowns) {
  const std::string system = "solve -check" + symmetric("2 2 3\n1 1 2\n2 1 1\n2 2 3\n") +
                             file("rhs", "0\n-5\n") + output();
  EXPECT_LT(reportOf(system, 3)["check"]["relative_error"], 1e-8);
  expectOutput({1, -2});

  const nlohmann::json bounded = reportOf(system + " -l1 0.5" + file("lower_file", "-9\n-1\n"), 3);
  EXPECT_EQ(bounded["check"]["active_set_optimal"], true);
  expectOutput({0.25, -1});
}

TEST_F(LinearCommands, SparseIsNotEndedEarlyByAHugeColumn) {
  const std::string matrix = file("matrix", "1e12 0 0\n0 2 1\n0 1 1\n");
  reportOf("sparse -lambda 0" + matrix + file("rhs", "1\n0\n-1\n") + output(), 2);
  expectOutput({0, 1, -2});
}

TEST_F(LinearCommands, SolveRefusesAnIndefiniteMatrixAndKeepsTheOldOutput) {
  reportOf("solve" + symmetric("1 1 1\n1 1 4\n") + output());
  expectBadInput("solve" + symmetric("2 2 3\n1 1 1\n2 1 2\n2 2 1\n") + output(),
                 "matrix: the matrix is indefinite", 2);
  expectOutput({1});
}

TEST_F(LinearCommands, SolveHandlesPublicMatricesWithDefaultOptions) {
  SKIP_WITHOUT_DATA();
  int ranks = 0;
  for (const std::string name : {"1138_bus", "494_bus", "bcsstk08", "gr_30_30"}) {
    const nlohmann::json report =
        reportOf("solve -check -matrix " + dataPath("mtx/" + name + ".mtx"), 1 + ranks++ % 2);
    EXPECT_LE(report["relative_residual"], 1.01e-6) << name;
    EXPECT_LT(report["check"]["relative_error"], 1e-2) << name;
  }
}

TEST_F(LinearCommands, SparseRecoversThePapersVectorOnAnyNumberOfRanks) {
  const nlohmann::json one = reportOf("sparse -seed 3");
  const nlohmann::json two = reportOf("sparse -seed 3", 2);
  EXPECT_EQ(one["penalty"], "l12");
  EXPECT_LT(one["recovery_error"], 0.01);
  EXPECT_NEAR(one["objective"], two["objective"], 1e-4);
}

TEST_F(LinearCommands, SparseSoftThresholdsForOrthogonalColumns) {
  reportOf("sparse -lambda 2" + file("matrix", "2 0 0\n0 1 0\n0 0 4\n0 0 0\n") +
               file("rhs", "3\n1\n-2\n7\n") + output(),
           2);
  expectOutput({1, 0, -0.375});
}

TEST_F(LinearCommands, MleReachesTheClosedFormInBothSettings) {
  for (const int setting : {1, 2}) {
    const nlohmann::json report =
        reportOf("mle -check -tao_gttol 1e-9 -setting " + std::to_string(setting), setting);
    EXPECT_LT(report["check"]["relative_error"], 1e-4);
    EXPECT_GT(report["gradient_and_prox_share"], 0);
    EXPECT_LE(report["gradient_and_prox_share"], 1);
    EXPECT_LT(report["factorizations"].get<int>(), report["evaluations"].get<int>() / 4);
  }
}

TEST_F(LinearCommands, MleWritesTheInverseCovarianceOfTheUsersSamples) {
  const std::string command = "mle -center" + file("data", "u,v\n12,2\n8,-2\n11,-1\n9,1\n");
  reportOf(command + " -min_eigenvalue 0.01 -max_eigenvalue 100" + output(), 2);
  expectOutput({0.625, -0.375, -0.375, 0.625});
  expectBadInput(command, "-data needs -min_eigenvalue and -max_eigenvalue");
}

TEST_F(LinearCommands, RefuseOptionsThatContradictEachOther) {
  expectBadInput("sparse -matrix a -rhs b -seed 2", "-seed cannot be used with -matrix");
  expectBadInput("mle -min_eigenvalue 20", "above -max_eigenvalue 10");
}

}  // namespace
}  // namespace a2gd::test
