#include <cmath>
#include <filesystem>
#include <sstream>

#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text + separator);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// Equal but for the rounding of probabilities.
void expectSamePredictions(const std::string& actual, const std::string& expected) {
  const auto lines = split(actual, '\n');
  const auto expectedLines = split(expected, '\n');
  ASSERT_EQ(lines.size(), expectedLines.size()) << actual;
  EXPECT_EQ(lines[0], expectedLines[0]);
  for (std::size_t i = 1; i < lines.size(); ++i) {
    const auto fields = split(lines[i], ',');
    const auto wanted = split(expectedLines[i], ',');
    ASSERT_EQ(fields.size(), wanted.size()) << lines[i];
    ASSERT_EQ(fields[0], wanted[0]) << "line " << i + 1;
    for (std::size_t k = 1; k < fields.size() && !wanted[0].empty(); ++k) {
      EXPECT_NEAR(std::stod(fields[k]), std::stod(wanted[k]), 1e-14) << "line " << i + 1;
    }
  }
}

/// Each NAME.json there was saved by the release that brought its version, and NAME.expected is
/// what that release predicted for NAME.data. Every later release must agree. Never write them
/// again.
void expectStoredPredictions(const std::string& folder, int count) {
  const ScratchDirectory scratch;
  int models = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(sourcePath("tests/program/cli/predict/" + folder))) {
    std::filesystem::path path = entry.path();
    if (path.extension() != ".json") continue;
    const std::string stem = path.replace_extension();
    SCOPED_TRACE(stem);
    std::ostringstream command;
    command << "predict -model " << stem << ".json -data " << stem << ".data -output "
            << scratch.path("out");
    const Outcome outcome = runA2gd(command.str(), 1 + ++models % 2);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    expectSamePredictions(readFile(scratch.path("out")), readFile(stem + ".expected"));
  }
  EXPECT_EQ(models, count);
}

// In words.json and ordinal.json, units, dashes and other letter cases make categories.
TEST(PredictCommand, Version1ModelsPredictAsTheyDid) { expectStoredPredictions("version1", 4); }

TEST(PredictCommand, Version2ModelsPredictAsTheyDid) { expectStoredPredictions("version2", 3); }

TEST(PredictCommand, AnUntidyTableGoesThroughTrainingAndPrediction) {
  const ScratchDirectory scratch;
  const std::string model = " -model " + scratch.path("model");
  const std::string untidy = scratch.write(
      "untidy", "dose,site,y\n1 mg,North,no\n-,north,YES\n5 mg,,yes\n2 mg,south,Yes\n4 mg,,yes\n");
  const std::string tidy = scratch.write(
      "tidy", "dose,site,y\n1,north,no\n3,north,yes\n5,zz,yes\n2,south,yes\n4,zz,yes\n");
  const Outcome dropping = runA2gd("logistic -data " + untidy, 2);
  EXPECT_CONTAINS(dropping.err, "warning: " + untidy + ": 3 of 5 rows are dropped");
  EXPECT_EQ(dropping.err.find("warning"), dropping.err.rfind("warning"));

  const std::string fit = "logistic -tao_gttol 1e-10 -data ";
  EXPECT_NEAR(reportOf(fit + untidy + " -missing_values impute" + model, 2)["objective"],
              reportOf(fit + tidy + model + "_tidy")["objective"], 1e-12);
  const std::string renamed =
      "predict" + model + " -data " +
      scratch.write("new",
                    "Site,Dose (mg),y\nNORTH,1,no\nnorth,.,yes\n,5mg,yes\nSouth,2,yes\n?,4,yes\n");
  expectBadInput(renamed, "-rename 'Dose (mg)'='dose'", 2);
  EXPECT_NEAR(reportOf(renamed + " -rename 'Dose (mg)'='dose'", 3)["log_loss"],
              reportOf("predict -data " + tidy + model + "_tidy")["log_loss"], 1e-9);
}

TEST(PredictCommand, SeveralClassesGetTheSoftmaxOfTheirScores) {
  const ScratchDirectory scratch;
  const std::string model =
      scratch.write("model", R"({"format": "a2gd-logistic-model", "version": 2,
    "input": {"format": "libsvm", "index_base": 1},
    "training": {"lambda": 1, "l1": 0, "group_lasso": 0, "fit_intercept": true, "converged": true},
    "classes": ["1", "2", "7"],
    "coefficients": [{"intercept": 0, "features": [0], "weights": [1]},
                     {"intercept": 0, "features": [], "weights": []},
                     {"intercept": 0, "features": [0, 1], "weights": [-1, 2]}]})");
  // The exponentials of the scores are 2, 1, 1/2; then 1, 1, 4; then out of range; then equal.
  const std::string rows = "1 1:0.6931471805599453\n2 2:0.6931471805599453 9:1\n7 1:1000\n3:1\n";
  const auto report = reportOf("predict -model " + model + " -data " + scratch.write("new", rows) +
                                   " -output " + scratch.path("out"),
                               3);
  std::ostringstream expected;
  expected.precision(17);
  expected << "label,probability_1,probability_2,probability_7\n"
           << "1," << 4. / 7 << ',' << 2. / 7 << ',' << 1. / 7 << "\n7," << 1. / 6 << ',' << 1. / 6
           << ',' << 4. / 6 << "\n1,1,0,0\n1," << 1. / 3 << ',' << 1. / 3 << ',' << 1. / 3 << '\n';
  expectSamePredictions(readFile(scratch.path("out")), expected.str());
  EXPECT_EQ(report["classes"], nlohmann::json({"1", "2", "7"}));
  EXPECT_EQ(report["labeled_rows"], 3);
  EXPECT_EQ(report["correct"], 1);
  EXPECT_NEAR(report["log_loss"], (std::log(7. / 4) + std::log(6.) + 2000) / 3, 1e-12);
}

}  // namespace
}  // namespace a2gd::test
