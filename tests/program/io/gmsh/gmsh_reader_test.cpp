#include "io/gmsh_reader.hpp"

#include "mesh_files.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

/// A 2 by 1 rectangle, its centre, and a node that no cell uses.
const std::vector<Point3> kRectangle{{0, 0, 0}, {2, 0, 0},   {2, 1, 0},
                                     {0, 1, 0}, {1, 0.5, 0}, {9, 9, 9}};
/// A point, a line, and four triangles of which the second is clockwise.
const std::vector<FileElement> kFan{{15, {6}},      {1, {1, 2}},    {2, {1, 2, 5}},
                                    {2, {3, 2, 5}}, {2, {3, 4, 5}}, {2, {4, 1, 5}}};

std::vector<MeshLayout> everyLayout() {
  std::vector<MeshLayout> layouts;
  for (const double version : {2.2, 4.0, 4.1}) {
    for (const bool parametric : {false, true}) {
      layouts.push_back({version, false, false, parametric});
      layouts.push_back({version, true, false, parametric});
      layouts.push_back({version, true, true, parametric});
    }
  }
  return layouts;
}

double areaOf(const TriangleMesh& mesh) {
  double total = 0;
  for (const Triangle& t : mesh.triangles) {
    const double area =
        signedArea(mesh.points.at(t[0]), mesh.points.at(t[1]), mesh.points.at(t[2]));
    EXPECT_GT(area, 0);
    total += area;
  }
  return total;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class Gmsh : public testing::Test {
 protected:
  GmshMesh read(const std::string& content) { return readGmsh(scratch_.write("m.msh", content)); }

  std::string errorIn(const std::string& content) {
    try {
      areaOf(read(content).mesh);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  }

 private:
  ScratchDirectory scratch_;
};

TEST_F(Gmsh, EveryLayoutGivesTheSameMesh) {
  for (const MeshLayout& layout : everyLayout()) {
    const TriangleMesh mesh = read(meshFile(kRectangle, kFan, layout)).mesh;
    EXPECT_EQ(mesh.points, (std::vector<Point2>{{0, 0}, {2, 0}, {1, 0.5}, {0, 1}, {2, 1}}));
    EXPECT_EQ(mesh.triangles, (std::vector<Triangle>{{0, 1, 2}, {0, 2, 3}, {1, 4, 2}, {4, 3, 2}}));
  }
}

TEST_F(Gmsh, TakesAWholePartitionedMeshButNotOnePart) {
  for (MeshLayout layout : everyLayout()) {
    layout.partitions = {1, 2, 3};
    EXPECT_EQ(areaOf(read(meshFile(kRectangle, kFan, layout)).mesh), 2);
    layout.partitions = {2};
    EXPECT_CONTAINS(errorIn(meshFile(kRectangle, kFan, layout)),
                    "one part of a partitioned mesh (part 2");
  }
}

TEST_F(Gmsh, TellsOfPeriodicity) {
  for (MeshLayout layout : everyLayout()) {
    EXPECT_FALSE(read(meshFile(kRectangle, kFan, layout)).periodic);
    layout.periodic = true;
    EXPECT_TRUE(read(meshFile(kRectangle, kFan, layout)).periodic);
  }
  EXPECT_FALSE(read(meshFile(kRectangle, kFan, {4.1}) + "$Periodic\n0\n$EndPeriodic\n").periodic);
}

TEST_F(Gmsh, ReadsTextAsEditorsSaveIt) {
  const std::string clean = meshFile(kRectangle, kFan, {4.1});
  std::string windows = "\xef\xbb\xbf";
  std::string wide = "\xff\xfe";
  for (const char c : clean) {
    windows += c == '\n' ? std::string(" \r\n\r\n\t") : std::string(1, c);
    wide += {c, '\0'};
  }
  const std::string comment = "$Comments\nna\xefve\n$EndComments\n";
  for (const std::string& text :
       {windows, wide, clean.substr(0, clean.size() - 1), concat(comment, clean, comment)}) {
    EXPECT_EQ(read(text).mesh.points, read(clean).mesh.points);
  }
}

TEST_F(Gmsh, KeepsTheCornersOfCurvedCells) {
  const GmshMesh file = read(meshFile(kRectangle, {{9, {1, 2, 3, 5, 5, 6}}, {8, {1, 2, 5}}}));
  EXPECT_EQ(file.curvedCells, 1);
  EXPECT_EQ(file.mesh.points.size(), 3U);
  EXPECT_EQ(areaOf(file.mesh), 1);
}

TEST_F(Gmsh, SplitsAQuadrilateralAlongADiagonalInsideIt) {
  const std::vector<Point3> dart{{0, 0, 0}, {5, -1, 0}, {4, 0, 0}, {5, 1, 0}};
  for (const std::vector<int>& corners : {std::vector{1, 2, 3, 4}, {2, 3, 4, 1}, {4, 3, 2, 1}}) {
    const GmshMesh file = read(meshFile(dart, {{3, corners}}));
    EXPECT_EQ(file.quadrilaterals, 1);
    EXPECT_EQ(areaOf(file.mesh), 4);
  }
}

TEST_F(Gmsh, CountsACellOfTwoPhysicalGroupsOnce) {
  EXPECT_EQ(areaOf(read(meshFile(kRectangle, {{2, {1, 2, 3}}, {2, {3, 2, 1}}})).mesh), 1);
}

TEST_F(Gmsh, TakesAMeshInAnyPlane) {
  for (const Plane& plane : {Plane{{0, 0, 3}}, Plane{{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},
                             Plane{{5, 6, 7}, {0.6, 0, 0.8}, {0, 1, 0}}}) {
    std::vector<Point3> points = kRectangle;
    for (Point3& point : points) point = plane.toSpace({point[0], point[1]});
    const TriangleMesh mesh = read(meshFile(points, kFan)).mesh;
    EXPECT_NEAR(areaOf(mesh), 2, 1e-13);
    Point3 sum{};
    for (const Point2& point : mesh.points) {
      for (int d = 0; d < 3; ++d) sum[d] += mesh.plane.toSpace(point)[d];
    }
    for (int d = 0; d < 3; ++d) EXPECT_NEAR(sum[d] / 5, points[4][d], 1e-13);
  }
}

TEST_F(Gmsh, NamesTheBadCellAndItsLine) {
  const auto withSecond = [this](const FileElement& element) {
    return errorIn(meshFile(kRectangle, {{2, {1, 2, 3}}, element}));
  };
  EXPECT_CONTAINS(withSecond({2, {1, 5, 3}}), "m.msh:16: element 2 is degenerate");
  EXPECT_CONTAINS(withSecond({2, {1, 4, 4}}), "m.msh:16: element 2 is degenerate");
  EXPECT_CONTAINS(withSecond({2, {1, 2, 4}}), "m.msh:16: element 2 overlaps");
  EXPECT_CONTAINS(withSecond({3, {1, 2, 4, 3}}), "m.msh:16: element 2 is a degenerate or twisted");
  EXPECT_CONTAINS(withSecond({2, {1, 2, 7}}), "m.msh:16: element 2 uses node 7");
  EXPECT_CONTAINS(withSecond({2, {1, 3, 6}}), "3-D surface");
  EXPECT_CONTAINS(withSecond({4, {1, 2, 3, 6}}), "m.msh:16: element type 4 is a 3-D cell");
  EXPECT_CONTAINS(withSecond({999, {1}}), "m.msh:16: element type 999 is not supported");
  EXPECT_CONTAINS(withSecond({2, {1, 3}}), "m.msh:16: the line has too few numbers");
  EXPECT_CONTAINS(withSecond({2, {1, 3, 4, 5}}), "m.msh:16: unexpected '5'");
  EXPECT_CONTAINS(errorIn(meshFile(kRectangle, {{2, {1, 1, 1}}}, {4.1, true})), "m.msh: byte ");
}

TEST_F(Gmsh, NamesOtherFaults) {
  const std::string good = meshFile(kRectangle, kFan);
  const auto with = [&](const char* from, const char* to) {
    return errorIn(replaced(good, from, to));
  };
  EXPECT_CONTAINS(errorIn(""), "is empty");
  EXPECT_CONTAINS(errorIn("Disk(1) = {0, 0, 0, 1};\n"), "m.msh:1: not a Gmsh mesh");
  EXPECT_CONTAINS(errorIn(meshFile(kRectangle, {{1, {1, 2}}})), "no triangles");
  EXPECT_CONTAINS(with("2.2", "3"), "m.msh:2: Gmsh format '3' is not supported");
  EXPECT_CONTAINS(with("0.5", "nan"), "m.msh:10: expected a finite number, not 'nan'");
  EXPECT_CONTAINS(with("0.5", "0,5"), "m.msh:10: expected a finite number");
  EXPECT_CONTAINS(with("0.5", "1e200"), "m.msh:10: coordinate 1e+200 is beyond");
  EXPECT_CONTAINS(with("6 9", "5 9"), "m.msh:11: node 5 appears twice");
  EXPECT_CONTAINS(with("$Nodes\n6", "$Nodes\n5"), "m.msh:11: expected $EndNodes");
  EXPECT_CONTAINS(with("$Nodes\n6", "$Nodes\n99999999"), "m.msh:12: '$EndNodes' comes before");
  EXPECT_CONTAINS(with("$Nodes\n6", "$Nodes\n999999999999"), "m.msh:5: a count must be from 0");
}

TEST_F(Gmsh, RejectsEveryTruncation) {
  for (const MeshLayout& layout : {MeshLayout{2.2}, {4}, {4.1}, {2.2, true}, {4.1, true}}) {
    const std::string whole = meshFile(kRectangle, kFan, layout);
    for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
      EXPECT_CONTAINS(errorIn(whole.substr(0, size)), "m.msh") << size;
    }
  }
}

TEST_F(Gmsh, ADamagedFileGivesAValidMeshOrAnError) {
  RandomStream random(1, 0);
  for (const MeshLayout& layout : everyLayout()) {
    for (int trial = 0; trial < 100; ++trial) {
      std::string text = meshFile(kRectangle, kFan, layout);
      text[random.bits() % text.size()] = static_cast<char>(random.bits());
      const std::string error = errorIn(text);
      EXPECT_TRUE(error.empty() || contains(error, "m.msh")) << error;
    }
  }
}

TEST(GmshFiles, TheShippedMeshesCoverTheUnitDisk) {
  for (const int n : {20, 40}) {
    const TriangleMesh mesh = readGmsh(sourcePath(concat("meshes/disk", n, ".msh"))).mesh;
    // An inscribed polygon with sides h falls short by pi h^2 / 6.
    EXPECT_NEAR(areaOf(mesh), M_PI * (1 - 1.0 / (6 * n * n)), 1e-5);
  }
}

}  // namespace
}  // namespace a2gd::test
