#include <cmath>
#include <filesystem>
#include <sstream>

#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

double objectiveOf(const nlohmann::json& report) { return report["objective"].get<double>(); }

TEST(LogisticCommands, GeneratedFilesMatchTheDataInMemoryOnAnyRanks) {
  const ScratchDirectory scratch;
  for (const auto& [shape, name] : {std::pair{"dense", "rows.csv"}, std::pair{"wide", "rows"}}) {
    const std::string data = shape + std::string(" -rows 500 -seed 4");
    const std::string write = "generate -output " + scratch.path(name) + " -shape ";
    const std::string files = scratch.path(name) + " -model " + scratch.path("model");
    ASSERT_EQ(runA2gd(write + data).status, 0);
    const auto inMemory = reportOf("logistic -tao_gttol 1e-9 -generate " + data);
    const auto fromFile = reportOf("logistic -tao_gttol 1e-9 -data " + files, 3);
    EXPECT_EQ(fromFile["nonzeros"], inMemory["nonzeros"]);
    EXPECT_NEAR(objectiveOf(fromFile), objectiveOf(inMemory), 1e-9);

    // The objective is the loss that predict finds, plus the penalty of the saved weights.
    double objective = 500 * reportOf("predict -data " + files)["log_loss"].get<double>();
    const auto saved = nlohmann::json::parse(readFile(scratch.path("model")));
    for (const double weight : saved["weights"]) objective += weight * weight / 2;
    EXPECT_NEAR(objectiveOf(fromFile), objective, 1e-9);
  }
}

// The minima are those of scikit-learn 1.2.1, with newton-cg and saga at a tolerance of 1e-12.
TEST(LogisticCommands, FourClassesAgreeWithScikitLearnAndPredict) {
  const ScratchDirectory scratch;
  const std::string rows = scratch.path("rows.csv");
  const std::string files = " -data " + rows + " -model " + scratch.path("model");
  ASSERT_EQ(runA2gd("generate -shape dense -rows 400 -classes 4 -output " + rows).status, 0);
  EXPECT_NEAR(objectiveOf(reportOf("logistic -lambda 0.5 -l1 2 -tao_gttol 1e-8" + files)),
              321.747737025, 1e-6);
  const auto report = reportOf("logistic" + files, 2);
  EXPECT_NEAR(objectiveOf(report), 304.538873553, 1e-6);
  EXPECT_EQ(report["layout"], "replicated");

  double objective = 400 * reportOf("predict" + files)["log_loss"].get<double>();
  const auto saved = nlohmann::json::parse(readFile(scratch.path("model")));
  for (const auto& forClass : saved["coefficients"]) {
    for (const double weight : forClass["weights"]) objective += weight * weight / 2;
  }
  EXPECT_NEAR(objectiveOf(report), objective, 1e-9);
}

int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST(LogisticCommands, ReplicasWriteOnce) {
  const ScratchDirectory scratch;
  const std::string fit = "logistic -generate tall -rows 500 -tao_view -tao_converged_reason";
  const Outcome own = runA2gd(fit + " -tao_a2gd_monitor " + scratch.path("monitor"), 3);
  EXPECT_EQ(own.status, 0);
  EXPECT_EQ(own.err, "");
  EXPECT_EQ(occurrences(own.out, "Tao Object"), 1);
  EXPECT_EQ(occurrences(own.out, "solve converged"), 1) << own.out;
  EXPECT_EQ(occurrences(readFile(scratch.path("monitor")), " 0 A2GD"), 1);

  const Outcome newton = runA2gd(fit + " -tao_type nls -tao_monitor -log_view", 2);
  EXPECT_EQ(newton.status, 0);
  EXPECT_EQ(occurrences(newton.out, " 1 TAO"), 1);
}

TEST(LogisticCommands, ATallFitTakesOneCollectiveForEachEvaluationAndMetric) {
  const std::string probe = buildPath("lib/liba2gd_mpi_probe.so");
  if (!std::filesystem::exists(probe)) GTEST_SKIP() << "the MPI probe is not built";
  const ScratchDirectory scratch;
  const std::string fit =
      "env LD_PRELOAD=" + probe + " A2GD_PROBE_OUTPUT=" + scratch.path("counts") + ' ' +
      buildPath("bin/a2gd") + " logistic -generate tall -rows 500 -lambda 0.01 -tao_view";
  for (const char* options : {"", " -classes 3 -tao_a2gd_pc_type shell"}) {
    const int builtInSetUp = *options ? 1 : 0;
    const std::string out = runOnRanks(fit + options, 2).out;
    const auto countOf = [&](const std::string& key) {
      return std::stoi(out.substr(out.rfind(key) + key.size()));
    };
    const auto counts = nlohmann::json::parse(readFile(scratch.path("counts")))[0];
    EXPECT_EQ(counts["all_reduces"],
              countOf("gradient evaluations=") + countOf("Hessian evaluations=") - builtInSetUp);
    EXPECT_EQ(counts["other_collectives"], 0);
    EXPECT_EQ(counts["messages"], 0);
  }
}

// An option that only one rank has stands in for a node that rounds differently.
TEST(LogisticCommands, ReplicasThatDriftApartStartAgainOnOneRank) {
  const ScratchDirectory scratch;
  const std::string fit = "logistic -generate tall -rows 500 -tao_gttol 1e-9";
  const Outcome outcome = runOnRanks(
      "sh -c 'exec " + buildPath("bin/a2gd ") + fit + " -tao_view -report " +
          scratch.path("report") + " -tao_a2gd_l0 1.00$((${OMPI_COMM_WORLD_RANK:-$PMI_RANK} + 1))'",
      2);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.err, "");
  const auto report = nlohmann::json::parse(readFile(scratch.path("report")));
  EXPECT_EQ(report["layout"], "rooted");
  EXPECT_NEAR(objectiveOf(report), objectiveOf(reportOf(fit)), 1e-9);
}

TEST(LogisticCommands, TheModelIsSavedThoughTheHistoryAndReportFail) {
  const ScratchDirectory scratch;
  expectBadInput("logistic -generate tall -rows 500 -history /dev/full -report /dev/full -model " +
                     scratch.path("model"),
                 "/dev/full", 2);
  EXPECT_FALSE(nlohmann::json::parse(readFile(scratch.path("model")))["weights"].empty());
}

TEST(LogisticCommands, TheMeanInTheMetricHalvesAWideFit) {
  const std::string fit = "logistic -generate wide -rows 3000";
  const auto with = reportOf(fit, 2);
  const auto without = reportOf(fit + " -tao_a2gd_pc_type jacobi");
  EXPECT_EQ(with["metric_matrix"], "diagonal_and_mean");
  EXPECT_EQ(with["layout"], "spread");
  EXPECT_EQ(without["metric_matrix"], "diagonal");
  EXPECT_LE(2 * with["evaluations"].get<int>(), without["evaluations"].get<int>());
  EXPECT_NEAR(objectiveOf(with), objectiveOf(without), 1e-6);
}

TEST(LogisticCommands, AHugeFeatureDoesNotEndAnL1FitEarly) {
  const ScratchDirectory scratch;
  std::ostringstream rows;
  for (int i = 0; i < 200; ++i) {
    const double u = std::sin(i), v = u + 0.3 * std::sin(2.3 * i), w = std::cos(5.1 * i);
    rows << 1e9 * w << ',' << u << ',' << v << ',' << (w + 9 * (u - v) > std::sin(7.7 * i)) << '\n';
  }
  const std::string fit = "logistic -data " + scratch.write("rows", rows.str());
  // The Gram metric takes Newton-like steps, whatever the scales.
  const double minimum = objectiveOf(reportOf(fit + " -tao_gttol 1e-14"));
  EXPECT_NEAR(objectiveOf(reportOf(fit + " -l1 1e-9", 2)), minimum, 1e-6);
}

TEST(LogisticCommands, BadInputLeavesTheOldModel) {
  const ScratchDirectory scratch;
  const std::string data =
      "logistic -data " + scratch.write("rows", "1 1:1\n-1 2:1\n1 1:1\n1 2:x\n");
  expectBadInput(data + " -model " + scratch.write("model", "old"), "rows:4: the value in '2:x'",
                 3);
  EXPECT_EQ(readFile(scratch.path("model")), "old");
  expectBadInput(data + " -standardize", "-standardize is for CSV files");
  expectBadInput(data + " -l1 1 -group_lasso 1", "cannot be combined");
  expectBadInput("logistic", "-data");
}

TEST(LogisticCommands, TheMetricCanBeTurnedOff) {
  const std::string problem = "logistic -generate dense -rows 1000";
  const auto with = reportOf(problem);
  const auto without = reportOf(problem + " -tao_a2gd_pc_type none");
  EXPECT_EQ(with["metric_matrix"], "gram");
  EXPECT_EQ(without["metric_matrix"], "none");
  EXPECT_LT(2 * with["evaluations"].get<int>(), without["evaluations"].get<int>());
  EXPECT_NEAR(objectiveOf(with), objectiveOf(without), 1e-5);
}

TEST(LogisticCommands, RawAdultTrainsAndPredicts) {
  SKIP_WITHOUT_DATA();
  const ScratchDirectory scratch;
  const std::string model = " -model " + scratch.path("model");
  EXPECT_EQ(reportOf("logistic -data " + dataPath("csv/adult.data") + model, 2)["rows"], 30162);
  const auto test = reportOf("predict -data " + dataPath("csv/adult.test") + model, 2);
  EXPECT_EQ(test["rows"], 15060);
  EXPECT_GT(test["accuracy"], 0.84);
}

TEST(LogisticCommands, L1AgreesWithLiblinear) {
  if (runShell("command -v liblinear-train").status != 0) GTEST_SKIP() << "no liblinear-train";
  const ScratchDirectory scratch;
  const std::string file = scratch.path("rows");
  ASSERT_EQ(runA2gd("generate -rows 2000 -output " + file).status, 0);
  const std::string peer =
      runShell("liblinear-train -s 6 -c 1 -e 1e-8 " + file + ' ' + scratch.path("model")).out;
  const double expected = std::stod(peer.substr(peer.find("Objective value = ") + 18));
  EXPECT_NEAR(objectiveOf(reportOf("logistic -lambda 0 -l1 1 -intercept 0 -data " + file)),
              expected, 1e-7 * expected);
}

}  // namespace
}  // namespace a2gd::test
