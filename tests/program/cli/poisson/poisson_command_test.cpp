#include <cmath>
#include <cstring>
#include <filesystem>

#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

/// The named array of a VTU file with raw appended data.
template <class T>
std::vector<T> vtuArray(const std::string& file, const std::string& name) {
  const std::size_t offset = file.find("offset=\"", file.find("Name=\"" + name + '"')) + 8;
  const std::size_t start =
      file.find('_', file.find("<AppendedData")) + 1 + std::stoul(file.substr(offset, 20));
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, &file.at(start), sizeof bytes);
  std::vector<T> values(bytes / sizeof(T));
  file.copy(reinterpret_cast<char*>(values.data()), bytes, start + sizeof bytes);
  return values;
}

TEST(PoissonCommand, SolvesAShippedMeshOnTwoRanks) {
  const nlohmann::json report =
      reportOf("poisson -check -spectrum -mesh " + sourcePath("meshes/disk40.msh"), 2);
  EXPECT_EQ(report["unknowns"], 5767);
  EXPECT_EQ(report["mesh"]["nodes"], 6019);
  EXPECT_TRUE(report["metric"] == "hypre" || report["metric"] == "gamg");
  EXPECT_NEAR(report["objective"].get<double>(), -M_PI / 16, 1e-4);
  EXPECT_LT(report["check"]["relative_error"].get<double>(), 1e-6);
  EXPECT_NEAR(report["spectrum"]["condition_number"].get<double>(), 1797, 2);
}

TEST(PoissonCommand, ThePapersSetUpHasNoMetricAndNoMemory) {
  const nlohmann::json report = reportOf("poisson -problem paper -resolution 10 -seed 3");
  EXPECT_EQ(report["metric"], "none");
  EXPECT_EQ(report["memory"], 0);
  EXPECT_EQ(report["steps"]["quasi_newton"], 0);
  EXPECT_GT(report["steps"]["accelerated"], report["steps"]["gradient"]);
}

TEST(PoissonCommand, SaysWhichStepsAndMetricItTook) {
  const std::string obstacle = "poisson -problem obstacle -resolution 12";
  const nlohmann::json tuned = reportOf(obstacle);
  EXPECT_TRUE(tuned["metric"] == "hypre" || tuned["metric"] == "gamg");
  EXPECT_GT(tuned["steps"]["quasi_newton"], 0);
  EXPECT_EQ(tuned["steps"]["quasi_newton"], tuned["memory_steps"]);
  const Outcome paper = runA2gd(obstacle + " -tao_a2gd_variant paper");
  EXPECT_CONTAINS(paper.out, "metric jacobi, memory 0");
  EXPECT_CONTAINS(paper.out, "accelerated (the paper's), 0 quasi-Newton");
}

TEST(PoissonCommand, RepeatsAParallelRunExactly) {
  const auto objective = [] {
    return reportOf("poisson -problem paper -resolution 60", 2)["objective"].get<double>();
  };
  const double first = objective();
  EXPECT_EQ(objective(), first);
  EXPECT_EQ(objective(), first);
}

TEST(PoissonCommand, WritesOneSeamlessGridFromThreeRanks) {
  const ScratchDirectory scratch;
  const nlohmann::json report = reportOf(
      "poisson -problem obstacle -resolution 8 -refine 1 -output " + scratch.path("u.vtu"), 3);
  EXPECT_LT(report["error"]["l2"].get<double>(), 2e-3);

  const std::string file = readFile(scratch.path("u.vtu"));
  const auto points = vtuArray<std::array<double, 3>>(file, "Points");
  const auto u = vtuArray<double>(file, "u");
  ASSERT_EQ(report["mesh"]["nodes"], points.size());
  ASSERT_EQ(u.size(), points.size());
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double r = std::hypot(points[i][0], points[i][1]);
    EXPECT_NEAR(u[i], r < 0.5 ? 0.25 + std::log(2) / 2 - r * r : -std::log(r) / 2, 3e-3);
  }
  const auto cells = vtuArray<std::array<std::int64_t, 3>>(file, "connectivity");
  double area = 0;
  for (const auto& cell : cells) {
    const auto &a = points.at(cell[0]), &b = points.at(cell[1]), &c = points.at(cell[2]);
    area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  }
  EXPECT_NEAR(area, M_PI, 5e-3);
  EXPECT_EQ(vtuArray<std::int64_t>(file, "offsets").back(), 3 * static_cast<long>(cells.size()));
  EXPECT_EQ(vtuArray<char>(file, "types"), std::vector<char>(cells.size(), 5));
}

TEST(PoissonCommand, TellsOfCellsThatItChanged) {
  const ScratchDirectory scratch;
  const std::string mesh = scratch.write(
      "quad.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
      "$EndNodes\n$Elements\n1\n1 16 0 1 2 3 4 5 6 7 8\n$EndElements\n"
      "$Periodic\n1\n0 2 1\n1\n2 1\n$EndPeriodic\n");
  const Outcome outcome = runA2gd("poisson -refine 2 -mesh " + mesh);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_CONTAINS(outcome.out, "only the corners of 1 high-order cell");
  EXPECT_CONTAINS(outcome.out, "1 quadrilateral split");
  EXPECT_CONTAINS(outcome.err, "quad.msh is periodic, which is ignored");
}

TEST(PoissonCommand, BadInputEndsEveryRankAndWritesNothing) {
  const ScratchDirectory scratch;
  const std::string mesh = scratch.write("cut.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes");
  expectBadInput("poisson -mesh " + mesh + " -output " + scratch.path("u.vtu"),
                 "cut.msh:4: the file is truncated", 2);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("u.vtu")));
  expectBadInput("poisson -resolution 9 -mesh " + mesh, "-resolution is for the built-in disk");
}

}  // namespace
}  // namespace a2gd::test
