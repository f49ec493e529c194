// Each source of a metric, and the user's say in which is taken.
#include <petscdmda.h>
#include <petscdmplex.h>

#include <numeric>

#include "solver/metric/membrane.hpp"
#include "support/mat_row.hpp"

namespace a2gd::test {
namespace {

const Membrane kSheet{{40, 30}};

TEST(Probing, FindsGridsOfAnyDimension) {
  for (const Membrane& membrane :
       {Membrane{{900}, 50, 1}, Membrane{{40, 30}, 50, 1}, Membrane{{12, 11, 10}, 50, 1},
        Membrane{{40, 30}, 50, 0, true}}) {
    Job job(membrane.energy(), membrane.zeros());
    EXPECT_LE(solvedCount(job), 80) << membrane.shape.size();
    EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
    EXPECT_EQ(Found(job).dropped, 0);
    EXPECT_GT(Found(job).after, 10);
  }
}

TEST(Probing, TheCountHardlyGrowsFromAFactorToMultigrid) {
  const auto count = [](std::size_t side) {
    const Membrane membrane{{side, side}, 50};
    Job job(membrane.energy(), membrane.zeros());
    return solvedCount(job);
  };
  EXPECT_LE(count(180), 1.6 * count(60));
}

TEST(Probing, FindsAnUnknownThatIsCoupledToAll) {
  const Function chain = Membrane{{600}}.energy();
  Job job(
      [&](const Entries& x, Entries& gradient) {
        double value = chain(x, gradient);
        for (std::size_t i = 1; i < x.size(); ++i) {
          const double gap = x[i] - 30 * x[0];
          value += 1e-5 * gap * gap / 2;
          gradient[i] += 1e-5 * gap;
          gradient[0] -= 3e-4 * gap;
        }
        return value;
      },
      Entries(600));
  EXPECT_LE(solvedCount(job), 40);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

/// The sheet with its unknowns in a random order.
class Shuffled : public testing::Test {
 protected:
  Shuffled() : place(kSheet.size()) {
    std::iota(place.begin(), place.end(), 0);
    for (std::size_t i = 1; i < place.size(); ++i)
      std::swap(place[i], place[RandomStream(7, i).bits() % (i + 1)]);
  }

  Function energy() const {
    return [place = place, inOrder = kSheet.energy()](const Entries& x, Entries& gradient) {
      Entries slopes(x.size());
      const double value =
          inOrder(tabulate(x.size(), [&](std::size_t i) { return x[place[i]]; }), slopes);
      for (std::size_t i = 0; i < x.size(); ++i) gradient[place[i]] = slopes[i];
      return value;
    };
  }
  Owned<Mat> hessian() const {
    return kSheet.laplacian([this](std::size_t i) { return place[i]; });
  }

  std::vector<std::size_t> place;
};

TEST_F(Shuffled, ASearchThatFindsNothingCostsItsProbesAlone) {
  Job job(energy(), kSheet.zeros()), plain(energy(), kSheet.zeros());
  plain.with("-tao_a2gd_metric_source none");
  const int without = solvedCount(plain), count = solvedCount(job);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_NONE);
  EXPECT_LE(Found(job).probes, 6);
  EXPECT_EQ(count, without + Found(job).probes);
  EXPECT_EQ(job.solution(), plain.solution());
}

TEST_F(Shuffled, TheSourcesComeInTheirOrder) {
  const auto originWith = [this](TaoA2GDMetricSource source) {
    Job job(energy(), kSheet.zeros());
    setConstantHessian(job, hessian());
    A2GD_CALL(TaoA2GDSetHessianPattern(job.tao, hessian()));
    A2GD_CALL(TaoA2GDSetMetricSource(job.tao, source));
    EXPECT_EQ(solvedCount(job) <= 35, source != TAO_A2GD_METRIC_NONE) << source;
    EXPECT_EQ(Found(job).probes > 0, source == TAO_A2GD_METRIC_DIFFERENCES);
    return Found(job).origin;
  };
  EXPECT_EQ(originWith(TAO_A2GD_METRIC_AUTO), TAO_A2GD_ORIGIN_HESSIAN);
  EXPECT_EQ(originWith(TAO_A2GD_METRIC_HESSIAN), TAO_A2GD_ORIGIN_HESSIAN);
  EXPECT_EQ(originWith(TAO_A2GD_METRIC_DIFFERENCES), TAO_A2GD_ORIGIN_PATTERN);
  EXPECT_EQ(originWith(TAO_A2GD_METRIC_NONE), TAO_A2GD_ORIGIN_NONE);
}

TEST_F(Shuffled, AGivenMatrixOfAnyScaleIsUsedFromTheStart) {
  for (const double scale : {1e-9, 1.0, 1e9}) {
    Job job(energy(), kSheet.zeros());
    const Owned<Mat> matrix = hessian();
    A2GD_CALL(MatScale(matrix, scale));
    A2GD_CALL(TaoA2GDSetMetric(job.tao, matrix));
    EXPECT_LE(solvedCount(job), 6) << scale;
    EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_GIVEN);
  }
}

TEST(Sources, TheSolutionsDmGivesThePattern) {
  // On several ranks the grid has an order of its own, in which there are no diagonals.
  Owned<DM> grid;
  A2GD_CALL(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_PERIODIC, DM_BOUNDARY_NONE,
                         DMDA_STENCIL_STAR, 41, 30, sizeOf(PETSC_COMM_WORLD), 1, 1, 1, nullptr,
                         nullptr, grid.out()));
  A2GD_CALL(DMSetUp(grid));
  std::vector<PetscInt> place(std::size_t{41} * 30);
  std::iota(place.begin(), place.end(), 0);
  AO order = nullptr;
  A2GD_CALL(DMDAGetAO(grid, &order));
  A2GD_CALL(AOApplicationToPetsc(order, static_cast<PetscInt>(place.size()), place.data()));
  for (const bool isPeriodic : {false, true}) {
    Job job(
        [&, inOrder = Membrane{{41, 30}, 50, 1, isPeriodic}.energy()](const Entries& x,
                                                                      Entries& gradient) {
          Entries slopes(x.size());
          const double value =
              inOrder(tabulate(x.size(), [&](std::size_t i) { return x[place[i]]; }), slopes);
          for (std::size_t i = 0; i < x.size(); ++i) gradient[place[i]] = slopes[i];
          return value;
        },
        Entries(place.size()));
    A2GD_CALL(DMCreateGlobalVector(grid, job.x.out()));
    A2GD_CALL(TaoSetSolution(job.tao, job.x));
    EXPECT_LE(solvedCount(job), 70);
    EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_DM);
  }
}

/// A mesh of the square, spread over the ranks, with one unknown a vertex.
Owned<DM> plexWithVertexUnknowns(PetscInt side) {
  Owned<DM> mesh;
  A2GD_CALL(PetscOptionsClear(nullptr));
  setOptions(concat("-dm_plex_simplex 0 -dm_plex_box_faces ", side, ",", side));
  A2GD_CALL(DMCreate(PETSC_COMM_WORLD, mesh.out()));
  A2GD_CALL(DMSetType(mesh, DMPLEX));
  A2GD_CALL(DMSetFromOptions(mesh));
  A2GD_CALL(DMSetNumFields(mesh, 1));
  const std::array<PetscInt, 3> unknowns{1, 0, 0};
  Owned<PetscSection> section;
  A2GD_CALL(DMPlexCreateSection(mesh, nullptr, unknowns.data(), unknowns.data(), 0, nullptr,
                                nullptr, nullptr, nullptr, section.out()));
  A2GD_CALL(DMSetLocalSection(mesh, section));
  return mesh;
}

TEST(Sources, SoDoesAPlex) {
  const Owned<DM> mesh = plexWithVertexUnknowns(40);
  Owned<Mat> pattern, whole;
  A2GD_CALL(DMCreateMatrix(mesh, pattern.out()));
  A2GD_CALL(MatCreateRedundantMatrix(pattern, sizeOf(PETSC_COMM_WORLD), MPI_COMM_NULL,
                                     MAT_INITIAL_MATRIX, whole.out()));
  std::vector<std::pair<PetscInt, PetscInt>> couplings;
  const PetscInt size = OwnedRows(whole).last;
  for (PetscInt i = 0; i < size; ++i) {
    const MatRow row(whole, i);
    for (PetscInt k = 0; k < row.size(); ++k) couplings.emplace_back(i, row.column(k));
  }
  Job job(
      [&](const Entries& x, Entries& gradient) {
        double value = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
          const double load = 1 + std::sin(double(i));
          value += 1e-3 * (std::cosh(x[i]) - load * x[i]);
          gradient[i] = 1e-3 * (std::sinh(x[i]) - load);
        }
        for (const auto& [i, j] : couplings) {
          value += (x[i] - x[j]) * (x[i] - x[j]) / 4;
          gradient[i] += x[i] - x[j];
        }
        return value;
      },
      Entries(size));
  A2GD_CALL(DMCreateGlobalVector(mesh, job.x.out()));
  A2GD_CALL(TaoSetSolution(job.tao, job.x));
  EXPECT_LE(solvedCount(job), 60);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_DM);
}

TEST(Sources, APatternThatIsTooThinGivesWayToProbing) {
  Job job(kSheet.energy(), kSheet.zeros());
  A2GD_CALL(TaoA2GDSetHessianPattern(job.tao, Chain{kSheet.size()}.matrix()));
  EXPECT_LE(solvedCount(job), 50);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

TEST(Sources, APatternOfAnotherSizeIsRefused) {
  Job job(kSheet.energy(), kSheet.zeros());
  A2GD_CALL(TaoA2GDSetHessianPattern(job.tao, Chain{9}.matrix()));
  EXPECT_NE(job.solveError().find("pattern does not match the solution"), std::string::npos);
}

TEST(Sources, AHessianThatFailsIsNoError) {
  Job job(kSheet.energy(), kSheet.zeros());
  const Owned<Mat> matrix = kSheet.laplacian();
  const auto fail = [](Tao, Vec, Mat, Mat, void*) -> PetscErrorCode { return PETSC_ERR_SUP; };
  A2GD_CALL(TaoSetHessian(job.tao, matrix, matrix, fail, nullptr));
  EXPECT_LE(solvedCount(job), 40);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

TEST(Sources, NorIsOneThatLacksRoomOnOneRank) {
  Job job(kSheet.energy(), kSheet.zeros());
  const Owned<Mat> matrix = kSheet.laplacian();
  A2GD_CALL(MatSetOption(matrix, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_TRUE));
  const auto overflow = [](Tao, Vec, Mat hessian, Mat, void*) -> PetscErrorCode {
    PetscFunctionBegin;
    if (rankOf(PETSC_COMM_WORLD) == 0) PetscCall(MatSetValue(hessian, 0, 5, 1, INSERT_VALUES));
    PetscCall(MatAssemblyBegin(hessian, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(hessian, MAT_FINAL_ASSEMBLY));
    PetscFunctionReturn(PETSC_SUCCESS);
  };
  A2GD_CALL(TaoSetHessian(job.tao, matrix, matrix, overflow, nullptr));
  EXPECT_LE(solvedCount(job), 40);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

TEST(Sources, AWrongHessianIsDropped) {
  Job job(kSheet.energy(), kSheet.zeros()), plain(kSheet.energy(), kSheet.zeros());
  setConstantHessian(job, diagonalMatrix(randomUnits(kSheet.size(), 4, 1)));
  plain.with("-tao_a2gd_metric_source none");
  EXPECT_LE(solvedCount(job), 2.5 * solvedCount(plain));
  EXPECT_GT(Found(job).dropped, 0);
}

TEST(Sources, ADenseHessianGetsMorePairs) {
  const Function dense = denselyCoupledChain(3000);
  for (const auto& [options, pairs] :
       {std::pair{"", 32}, {"-tao_a2gd_memory 9", 9}, {"-tao_a2gd_metric_source none", 9}}) {
    Job job(dense, Entries(3000));
    job.with(concat("-tao_max_it 60 ", options)).solve();
    EXPECT_EQ(job.statistics().memory, pairs) << options;
  }
}

TEST(InCharge, TheseSettingsLookForNothing) {
  for (const char* options :
       {"-tao_a2gd_pc_type none", "-tao_a2gd_memory 0",
        "-tao_a2gd_variant paper -tao_a2gd_memory 5", "-tao_a2gd_variant plain", ""}) {
    Job job(kSheet.energy(), kSheet.zeros());
    A2GD_CALL(TaoA2GDSetMetric(job.tao, kSheet.laplacian()));
    if (!*options) {
      PC pc = nullptr;
      A2GD_CALL(TaoA2GDGetPC(job.tao, &pc));
      A2GD_CALL(PCSetType(pc, PCNONE));
    }
    EXPECT_EQ(job.with(concat("-tao_max_it 50 ", options)).solve(), TAO_DIVERGED_MAXITS) << options;
    EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_NONE) << options;
    EXPECT_EQ(Found(job).probes, 0) << options;
  }
}

TEST(InCharge, DifferencesTakeThePcThatIsNamed) {
  Job job(kSheet.energy(), kSheet.zeros());
  job.with("-tao_a2gd_metric_source differences -tao_a2gd_pc_type gamg");
  EXPECT_LE(solvedCount(job), 50);
  EXPECT_EQ(Found(job).origin, TAO_A2GD_ORIGIN_PROBES);
}

TEST(InCharge, ANestedSolutionTakesAnAijMetric) {
  for (const char* options :
       {"-tao_a2gd_pc_type jacobi", "-tao_a2gd_pc_type sor -tao_a2gd_prox_upper 9", "",
        "-tao_a2gd_prox_upper 9"}) {
    Job job(kSheet.energy(), kSheet.zeros());
    Vec part = job.x;
    Owned<Vec> nested;
    A2GD_CALL(VecCreateNest(PETSC_COMM_WORLD, 1, nullptr, &part, nested.out()));
    A2GD_CALL(TaoSetSolution(job.tao, nested));
    A2GD_CALL(TaoA2GDSetMetric(job.tao, kSheet.laplacian()));
    EXPECT_LE(solvedCount(job.with(concat("-tao_max_funcs 201 ", options))), 200) << options;
  }
}

}  // namespace
}  // namespace a2gd::test
