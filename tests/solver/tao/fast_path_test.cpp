// What an evaluation costs the solver, and agreement of the fused passes with plain Vec operations.
#include <array>
#include <cstdlib>
#include <new>

#include "solver/fixture.hpp"
#include "solver/opaque_vec.hpp"

namespace {

long allReduceCount = 0;
long allocationCount = 0;

}  // namespace

// MPI's profiling interface: these take the place of the MPI library's, for PETSc too.
#undef MPI_Allreduce
#undef MPI_Iallreduce
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  ++allReduceCount;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

extern "C" int MPI_Iallreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                              MPI_Comm comm, MPI_Request* request) {
  ++allReduceCount;
  return PMPI_Iallreduce(in, out, count, type, op, comm, request);
}

#ifndef __SANITIZE_ADDRESS__  // the sanitizer has its own
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocationCount;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
#endif

namespace a2gd::test {
namespace {

/// PETSc numbers its objects in order of creation.
PetscObjectId nextObjectId() {
  Owned<PetscContainer> marker;
  A2GD_CALL(PetscContainerCreate(PETSC_COMM_SELF, marker.out()));
  PetscObjectId id = 0;
  A2GD_CALL(PetscObjectGetId(asObject(marker.get()), &id));
  return id;
}

struct Cost {
  long evaluations, allReduces, allocations, objects;
};

class FastPath : public WithAndWithoutMemory {
 protected:
  /// Of a solve, less what the test's own callback takes.
  Cost costOf(const std::string& options, int iterations) const {
    Job job(f, start);
    A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
    job.with(concat(memory(), options, " -tao_a2gd_metric_source none -tao_gttol 0 -tao_max_it ",
                    iterations));
    const auto uncounted = [](Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
      const long before = allocationCount;
      const PetscErrorCode code = Job::evaluate(tao, x, value, gradient, context);
      allocationCount = before;
      return code;
    };
    A2GD_CALL(TaoSetObjectiveAndGradient(job.tao, nullptr, uncounted, &job));
    const Cost before{0, allReduceCount, allocationCount, nextObjectId()};
    EXPECT_EQ(job.solve(), TAO_DIVERGED_MAXITS);
    return {job.calls, allReduceCount - before.allReduces, allocationCount - before.allocations,
            nextObjectId() - before.objects - 1};
  }

  const Chain chain{2100, 1e-4, 2};  // several blocks of entries, the last of them short
  const Function f = chain.curved(normals(chain.size, 1));
  const Entries start = normals(chain.size, 2);
  const std::array<const char*, 5> settings{
      "", "-tao_a2gd_variant paper", "-tao_a2gd_pc_type jacobi",
      "-tao_a2gd_prox_lambda 0.01 -tao_a2gd_prox_ridge 0.001 -tao_a2gd_prox_upper 1",
      "-tao_a2gd_prox_lambda 0.01 -tao_a2gd_prox_lower -1 -tao_a2gd_pc_type jacobi"};
};
INSTANTIATE_TEST_SUITE_P(Memory, FastPath, testing::Values(0, 5));

TEST_P(FastPath, AnEvaluationTakesOneAllReduceAndNoAllocation) {
#ifdef PETSC_USE_DEBUG
  GTEST_SKIP() << "a debugging PETSc checks arguments with all-reduces of its own";
#endif
  for (const char* options : settings) {
    costOf(options, 1);  // PETSc's first use of a class
    const Cost brief = costOf(options, 15), longer = costOf(options, 45);
    EXPECT_EQ(longer.allReduces - brief.allReduces, longer.evaluations - brief.evaluations)
        << options;
    EXPECT_EQ(longer.allocations, brief.allocations) << options;
    EXPECT_EQ(longer.objects, brief.objects) << options;
  }
}

TEST_P(FastPath, WorkVectorsAreFew) {
  for (const char* variant : {"paper", "plain", "tuned"}) {
    const long ofTheTao = 2;  // its gradient, and a container
    const long forPairs = GetParam() > 0 ? 2 * GetParam() + 8 : 0;
    EXPECT_LE(costOf(concat("-tao_a2gd_variant ", variant), 60).objects - ofTheTao,
              (variant == std::string("plain") ? 8 : 6) + forPairs);
  }
}

TEST_P(FastPath, PlainVecOperationsTakeTheSameSteps) {
  std::vector<std::string> cases(settings.begin(), settings.end());
  cases.emplace_back("-tao_a2gd_prox l12 -tao_a2gd_prox_lambda 0.01");
  for (const std::string& options : cases) {
    const auto solve = [&](const char* path) {
      Job job(f, start);
      A2GD_CALL(TaoA2GDSetMetric(job.tao, chain.matrix()));
      job.with(memory() + options + " -tao_a2gd_warmup_steps 3 -tao_max_it 20 " + path).solve();
      Entries outcome = job.solution();
      const TaoA2GDStatistics statistics = job.statistics();
      outcome.insert(outcome.end(), {job.residual, statistics.lipschitz, statistics.convexity,
                                     statistics.perturbation, double(job.calls)});
      return outcome;
    };
    // Only the fused path keeps its pairs in single precision.
    EXPECT_LT(distance(solve("-tao_a2gd_fused 0"), solve("")), 1e-4) << options;
  }
}

TEST_P(FastPath, AVectorWithNoArrayTakesTheSameSteps) {
  const Entries lower = tabulate(chain.size, [](std::size_t i) { return -0.1 * double(i % 9); });
  const Entries weights = tabulate(chain.size, [](std::size_t i) { return double(i % 3); });
  for (const int parts : {0, 1, 2}) {
    const auto solve = [&](auto wrap) {
      Job job(f, start);
      A2GD_CALL(TaoSetSolution(job.tao, wrap(job.x)));
      const auto evaluate = [](Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
        return Job::evaluate(tao, behind(x), value, behind(gradient), context);
      };
      A2GD_CALL(TaoSetObjectiveAndGradient(job.tao, nullptr, evaluate, &job));
      if (parts > 0) A2GD_CALL(TaoSetVariableBounds(job.tao, wrap(vecOf(lower)), nullptr));
      if (parts > 1) A2GD_CALL(TaoA2GDSetElasticNet(job.tao, 0.1, 0.01, wrap(vecOf(weights))));
      EXPECT_EQ(job.with(memory() + "-tao_max_it 20").solve(), TAO_DIVERGED_MAXITS);
      EXPECT_EQ(job.statistics().memory_steps > 0, GetParam() > 0);
      return job.solution();
    };
    EXPECT_LT(distance(solve(opaque), solve(Owned<Vec>::share)), 1e-4) << parts;
  }
  EXPECT_NE(errorOf([&] { const ReadArray entries(opaque(vecOf(start))); }), "");
}

TEST_P(FastPath, ANestedVectorGivesTheSameSolution) {
  const Function term = summed([](double x, double& slope) {
    slope = std::exp(x) - 2;
    return std::exp(x) - 2 * x;
  });
  for (const char* options : {"", "-tao_a2gd_prox_lambda 0.5 -tao_a2gd_prox_upper 3"}) {
    const Entries first = normals(7, 3), second = normals(5, 4);
    const std::array<Owned<Vec>, 2> parts{vecOf(first), vecOf(second)};
    std::array<Vec, 2> handles{parts[0], parts[1]};
    Job nested(term, first);
    A2GD_CALL(VecCreateNest(PETSC_COMM_WORLD, 2, nullptr, handles.data(), nested.x.out()));
    A2GD_CALL(TaoSetSolution(nested.tao, nested.x));
    Job flat(term, nested.solution());
    EXPECT_GT(flat.with(memory() + options).solve(), 0);
    EXPECT_GT(nested.with(memory() + options).solve(), 0);
    EXPECT_EQ(nested.calls, flat.calls);
    EXPECT_LT(distance(nested.solution(), flat.solution()), 1e-10);
    EXPECT_NEAR(gather(parts[1])[0], std::log(*options ? 1.5 : 2), 1e-6);
  }
}

}  // namespace
}  // namespace a2gd::test
