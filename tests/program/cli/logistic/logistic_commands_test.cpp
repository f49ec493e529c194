#include <cmath>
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
