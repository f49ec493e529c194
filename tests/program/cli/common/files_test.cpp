// Where the commands' input comes from, and that no output harms another file.
#include <filesystem>

#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

constexpr const char* kTinyRows = "+1 1:1\n-1 1:-1\n+1 1:-0.5\n-1 1:0.2\n";
constexpr const char* kTinyMatrix =
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 2\n";

class Files : public testing::Test {
 protected:
  /// In the scratch folder, with the program on the path.
  Outcome shell(const std::string& command) const {
    return runShell("cd " + scratch_.path() + "; PATH='" + buildPath("bin") + "':$PATH; " +
                    command);
  }

  ScratchDirectory scratch_;
};

TEST_F(Files, PetscNeverSeesTheHistoryOption) {
  scratch_.write("d.txt", kTinyRows);
  scratch_.write("options", "-history d.txt\n");
  for (const char* command : {"a2gd logistic -data d.txt -history d.txt",
                              "a2gd logistic -data d.txt -options_file options",
                              "PETSC_OPTIONS='-HISTORY d.txt' a2gd logistic -data d.txt",
                              "a2gd logistic -data - -history d.txt <d.txt"}) {
    EXPECT_CONTAINS(shell(command).err, "-history would overwrite") << command;
  }
  EXPECT_CONTAINS(shell("a2gd generate -history d.txt").err, "unknown option -history");
  EXPECT_EQ(readFile(scratch_.path("d.txt")), kTinyRows);
  expectBadInput("poisson -history /no/such/h.csv", "cannot write /no/such/h.csv");

  EXPECT_EQ(shell("PETSC_OPTIONS='-history h.csv' a2gd logistic -data d.txt").status, 0);
  EXPECT_EQ(readFile(scratch_.path("h.csv")).rfind("iteration,", 0), 0U);
}

TEST_F(Files, ACheckpointIsAnOutputLikeAnyOther) {
  const std::string data = scratch_.write("d.partial", kTinyRows);
  const std::string fit = "logistic -data " + data;
  expectBadInput(fit + " -tao_a2gd_checkpoint " + data, "-tao_a2gd_checkpoint would overwrite");
  expectBadInput(fit + " -tao_a2gd_checkpoint " + scratch_.path("d"), "would overwrite");
  expectBadInput(fit + " -tao_a2gd_resume c -model ./c", "which is given to -tao_a2gd_resume");
  EXPECT_EQ(readFile(data), kTinyRows);
}

TEST_F(Files, AFailedOutputLosesNoOther) {
  scratch_.write("d.txt", kTinyRows);
  const Outcome fit =
      shell("a2gd logistic -data d.txt -history /dev/full -report /dev/full -model m.json");
  EXPECT_EQ(fit.status, 1);
  EXPECT_CONTAINS(fit.err, "cannot write /dev/full: No space");
  EXPECT_CONTAINS(readFile(scratch_.path("m.json")), "weights");

  expectBadInput("poisson -resolution 4 -output /dev/full -report " + scratch_.path("r.json"),
                 "/dev/full", 2);
  EXPECT_CONTAINS(readFile(scratch_.path("r.json")), "\"converged\": true");

  shell("a2gd poisson -resolution 4 -output u.vtu | true");
  EXPECT_TRUE(std::filesystem::exists(scratch_.path("u.vtu")));
}

TEST_F(Files, ACollectionArchiveGivesMatrixAndRhsEvenThroughAPipe) {
  std::filesystem::create_directory(scratch_.path("m"));
  scratch_.write("m/m.mtx", kTinyMatrix);
  scratch_.write("m/m_b.mtx", "%%MatrixMarket matrix array real general\n2 1\n4\n5\n");
  ASSERT_EQ(shell("tar czf m.tar.gz m").status, 0);
  const std::string archive = scratch_.path("m.tar.gz");
  EXPECT_CONTAINS(shell("a2gd solve -matrix <(cat m.tar.gz)").out, ":m/m_b.mtx");
  // x = (1, 2)
  EXPECT_NEAR(reportOf("solve -matrix - -rhs - <" + archive, 3)["objective"].get<double>(), -7,
              1e-9);
  expectBadInput("solve -matrix " + archive + ":m.mtx -output " + archive, "would overwrite");
  expectBadInput("solve -matrix -", "/dev/stdin is empty", 2);
}

TEST_F(Files, BareTripletsAreToldWhatTheyLack) {
  const std::string path = scratch_.write("a.txt", "1 1 2\n1 2 1\n2 1 1\n2 2 2.5\n");
  expectBadInput("solve -matrix " + path, "bare triplets");
  scratch_.write("b.txt", "1\n2\n3\n4\n");
  const Outcome asTable = shell("a2gd sparse -matrix a.txt -rhs b.txt");
  EXPECT_EQ(asTable.status, 0);
  EXPECT_CONTAINS(asTable.err, "warning: a.txt is read as a table of 3 columns");
}

}  // namespace
}  // namespace a2gd::test
