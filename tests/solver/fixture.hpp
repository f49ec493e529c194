// Small distributed problems with known answers, and a Tao around them.
#pragma once

#include <a2gd/a2gd.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <vector>

#include "support/owned.hpp"
#include "support/petsc_test.hpp"
#include "support/random.hpp"
#include "support/vec_array.hpp"

namespace a2gd::test {

using Entries = std::vector<double>;
/// Sees all of x and fills all of the gradient, on every rank.
using Function = std::function<double(const Entries& x, Entries& gradient)>;

/// Communicates without an all-reduce, so that the solver's can be counted.
inline Entries gather(Vec vec) {
  MPI_Comm comm = commOf(vec);
  const ReadArray local(vec);
  const int count = static_cast<int>(local.size());
  std::vector<int> counts(sizeOf(comm));
  checkMpi(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm));
  std::vector<int> starts{0};
  for (const int each : counts) starts.push_back(starts.back() + each);
  Entries all(starts.back());
  checkMpi(MPI_Allgatherv(local.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                          MPI_DOUBLE, comm));
  return all;
}

inline void scatter(const Entries& all, Vec vec) {
  const PetscInt first = firstIndex(vec);
  const WriteArray local(vec);
  for (PetscInt i = 0; i < local.size(); ++i) local[i] = all[first + i];
}

inline Owned<Vec> vecOf(const Entries& all, MPI_Comm comm = PETSC_COMM_WORLD) {
  Owned<Vec> vec;
  A2GD_CALL(VecCreate(comm, vec.out()));
  A2GD_CALL(VecSetSizes(vec, PETSC_DECIDE, static_cast<PetscInt>(all.size())));
  A2GD_CALL(VecSetType(vec, VECSTANDARD));
  scatter(all, vec);
  return vec;
}

inline Entries tabulate(std::size_t size, const std::function<double(std::size_t)>& entry) {
  Entries all(size);
  for (std::size_t i = 0; i < size; ++i) all[i] = entry(i);
  return all;
}

inline Entries normals(std::size_t size, std::uint64_t seed) {
  return tabulate(size, [seed](std::size_t i) { return RandomStream(seed, i).normal(); });
}

inline double inner(const Entries& a, const Entries& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

inline Entries minus(const Entries& a, const Entries& b) {
  return tabulate(a.size(), [&](std::size_t i) { return a[i] - b[i]; });
}

inline double length(const Entries& a) { return std::sqrt(inner(a, a)); }
inline double distance(const Entries& a, const Entries& b) { return length(minus(a, b)); }

inline Entries gradientOf(const Function& function, const Entries& x) {
  Entries gradient(x.size());
  function(x, gradient);
  return gradient;
}

inline double valueOf(const Function& function, const Entries& x) {
  Entries gradient(x.size());
  return function(x, gradient);
}

/// S T S, with T = tridiag(-1, 2 + shift, -1) and S diagonal, rising from 1 to `spread`.
struct Chain {
  std::size_t size;
  double shift = 0;
  double spread = 1;

  double scale(std::size_t i) const { return std::pow(spread, double(i) / double(size - 1)); }

  Entries times(const Entries& x) const {
    const auto scaled = [&](std::size_t i) { return i < size ? scale(i) * x[i] : 0; };
    return tabulate(size, [&](std::size_t i) {
      return scale(i) * ((2 + shift) * scaled(i) - scaled(i - 1) - scaled(i + 1));
    });
  }

  Owned<Mat> matrix() const {
    const auto n = static_cast<PetscInt>(size);
    Owned<Mat> result;
    A2GD_CALL(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 3, nullptr, 2,
                           nullptr, result.out()));
    PetscInt first = 0, last = 0;
    A2GD_CALL(MatGetOwnershipRange(result, &first, &last));
    for (PetscInt i = first; i < last; ++i) {
      for (PetscInt j = PetscMax(0, i - 1); j < PetscMin(n, i + 2); ++j) {
        const double entry = scale(i) * scale(j) * (i == j ? 2 + shift : -1);
        A2GD_CALL(MatSetValue(result, i, j, entry, INSERT_VALUES));
      }
    }
    A2GD_CALL(MatAssemblyBegin(result, MAT_FINAL_ASSEMBLY));
    A2GD_CALL(MatAssemblyEnd(result, MAT_FINAL_ASSEMBLY));
    return result;
  }

  /// x'Ax / 2 - b'x, least at `minimiser`.
  Function quadratic(const Entries& minimiser) const {
    return [chain = *this, b = times(minimiser)](const Entries& x, Entries& gradient) {
      const Entries product = chain.times(x);
      gradient = minus(product, b);
      return inner(x, product) / 2 - inner(b, x);
    };
  }

  /// Strongly convex and not quadratic, least at `minimiser`, where it is 0.
  Function curved(const Entries& minimiser) const {
    return [chain = *this, minimiser](const Entries& x, Entries& gradient) {
      const Entries error = minus(x, minimiser);
      gradient = chain.times(error);
      double value = inner(error, gradient) / 2;
      for (std::size_t i = 0; i < x.size(); ++i) {
        value += std::pow(error[i], 4) / 4;
        gradient[i] += std::pow(error[i], 3);
      }
      return value;
    };
  }
};

/// The sum of term(x_i, slope), which also sets the derivative.
inline Function summed(const std::function<double(double, double&)>& term) {
  return [term](const Entries& x, Entries& gradient) {
    double value = 0;
    for (std::size_t i = 0; i < x.size(); ++i) value += term(x[i], gradient[i]);
    return value;
  };
}

inline double rosenbrock(const Entries& x, Entries& gradient) {
  const double bend = x[1] - x[0] * x[0];
  gradient = {-400 * bend * x[0] - 2 * (1 - x[0]), 200 * bend};
  return 100 * bend * bend + (1 - x[0]) * (1 - x[0]);
}

inline Function scaledBy(double factor, const Function& function) {
  return [factor, function](const Entries& x, Entries& gradient) {
    const double value = function(x, gradient);
    for (double& entry : gradient) entry *= factor;
    return factor * value;
  };
}

/// An a2gd Tao that stops at a relative residual of 1e-8.
class Job {
 public:
  Job(Function smoothPart, const Entries& start, MPI_Comm comm = PETSC_COMM_WORLD)
      : function(std::move(smoothPart)), x(vecOf(start, comm)) {
    A2GD_CALL(TaoA2GDRegister());
    withDefaultTolerances();
    A2GD_CALL(TaoSetTolerances(tao, 0, 0, 1e-8));
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// Makes a new Tao, so it must come first.
  Job& withDefaultTolerances() {
    A2GD_CALL(TaoCreate(commOf(x.get()), tao.out()));
    A2GD_CALL(TaoSetType(tao, TAOA2GD));
    A2GD_CALL(TaoSetSolution(tao, x));
    A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, evaluate, this));
    return *this;
  }

  /// The options hold for this Job alone.
  Job& with(const std::string& options) {
    A2GD_CALL(PetscOptionsClear(nullptr));
    setOptions(options);
    A2GD_CALL(TaoSetFromOptions(tao));
    return *this;
  }

  TaoConvergedReason solve() {
    A2GD_CALL(TaoSolve(tao));
    TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
    A2GD_CALL(
        TaoGetSolutionStatus(tao, &iterations, &objective, &residual, nullptr, nullptr, &reason));
    return reason;
  }

  std::string solveError() {
    return errorOf([this] { solve(); });
  }

  void watch(std::function<void()> callback) {
    monitor_ = std::move(callback);
    const auto call = [](Tao, void* job) {
      return guard(PETSC_COMM_SELF, "monitor", static_cast<Job*>(job)->monitor_);
    };
    A2GD_CALL(compat::addMonitor(tao, call, this));
  }

  void bound(const Entries& lower, const Entries& upper) const {
    A2GD_CALL(TaoSetVariableBounds(tao, vecOf(lower), vecOf(upper)));
  }

  Entries solution() const { return gather(x); }

  TaoA2GDStatistics statistics() const {
    TaoA2GDStatistics result;
    A2GD_CALL(TaoA2GDGetStatistics(tao, &result));
    return result;
  }

  std::string diagnosis() const {
    const char* text = nullptr;
    A2GD_CALL(TaoA2GDGetDiagnosis(tao, &text));
    return text;
  }

  /// The Tao's solution, objective and gradient belong to one point. For smooth problems.
  void expectConsistent() const {
    Vec gradient = nullptr;
    A2GD_CALL(TaoGetGradient(tao, &gradient, nullptr, nullptr));
    PetscReal value = 0;
    A2GD_CALL(TaoGetSolutionStatus(tao, nullptr, &value, nullptr, nullptr, nullptr, nullptr));
    EXPECT_EQ(value, valueOf(function, solution()));
    EXPECT_EQ(gather(gradient), gradientOf(function, solution()));
  }

  static PetscErrorCode evaluate(Tao, Vec point, PetscReal* value, Vec gradient, void* context) {
    return guard(PETSC_COMM_SELF, __func__, [&] {
      Job& job = *static_cast<Job*>(context);
      const Entries all = gather(point);
      Entries slopes(all.size());
      ++job.calls;
      *value = job.function(all, slopes);
      scatter(slopes, gradient);
    });
  }

  Function function;
  Owned<Vec> x;
  Owned<Tao> tao;
  int calls = 0;
  PetscInt iterations = 0;
  PetscReal objective = 0;
  PetscReal residual = 0;

 private:
  std::function<void()> monitor_;
};

/// Runs a test without memory steps and with them.
class WithAndWithoutMemory : public testing::TestWithParam<int> {
 protected:
  static std::string memory() { return concat(" -tao_a2gd_memory ", GetParam(), ' '); }
};

class OnACurvedChain : public WithAndWithoutMemory {
 protected:
  const Chain chain{16, 0.02};
  const Entries minimiser = normals(chain.size, 1);
  const Function f = chain.curved(minimiser);
  const Entries zeros = Entries(chain.size);
};

}  // namespace a2gd::test
