// TAO for the suite, which loads this with ctypes: petsc4py comes with few builds of PETSc.
#include <a2gd/a2gd.h>

#include <algorithm>
#include <string>

#include "common/entrant_options.hpp"
#include "support/vec_array.hpp"

namespace a2gd {
namespace {

/// Stores f and its gradient at x, and returns whether the solve should end.
using Evaluate = bool (*)(const double* x, double* value, double* gradient);

struct Client {
  Evaluate evaluate;
  bool alone = false;  // the solver keeps its own convergence test, so only an error can end it
  bool finished = false;
};

PetscErrorCode askClient(Tao tao, Vec x, PetscReal* value, Vec gradient, void* context) {
  return guard(commOf(tao), __func__, [&] {
    auto& client = *static_cast<Client*>(context);
    client.finished = client.evaluate(ReadArray(x).data(), value, WriteArray(gradient).data());
    if (client.alone && client.finished) throw Error("the suite ended the solve");
  });
}

PetscErrorCode stopWithClient(Tao tao, void* client) {
  return static_cast<Client*>(client)->finished ? TaoSetConvergedReason(tao, TAO_CONVERGED_USER)
                                                : TaoDefaultConvergenceTest(tao, nullptr);
}

/// With PETSc's infinity for IEEE's.
Owned<Vec> vectorOf(int size, const double* entries) {
  Owned<Vec> vec;
  A2GD_CALL(VecCreateSeq(PETSC_COMM_SELF, size, vec.out()));
  const WriteArray array(vec);
  std::transform(entries, entries + size, array.begin(), [](double entry) {
    return std::clamp<double>(entry, PETSC_NINFINITY, PETSC_INFINITY);
  });
  return vec;
}

Owned<Tao> createTao(const std::string& options, int size, const double* start, const double* lower,
                     const double* upper, Client& client) {
  Owned<Tao> tao;
  A2GD_CALL(TaoCreate(PETSC_COMM_SELF, tao.out()));
  A2GD_CALL(TaoSetSolution(tao, vectorOf(size, start)));
  if (lower) A2GD_CALL(TaoSetVariableBounds(tao, vectorOf(size, lower), vectorOf(size, upper)));
  A2GD_CALL(TaoSetObjectiveAndGradient(tao, nullptr, askClient, &client));
  useOnlyOptions(options);
  A2GD_CALL(TaoSetFromOptions(tao));
  requireOptionsUsed();
  // Newer releases of PETSc drop the test when the type is set.
  if (!client.alone) A2GD_CALL(TaoSetConvergenceTest(tao, stopWithClient, &client));
  return tao;
}

struct Ending {
  const char* reason;
  bool success;
};

/// Some solvers answer a value that is not finite with an error, which is a result like any other.
Ending solve(Tao tao) {
  A2GD_CALL(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  const PetscErrorCode failure = TaoSolve(tao);
  A2GD_CALL(PetscPopErrorHandler());
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  A2GD_CALL(TaoGetConvergedReason(tao, &reason));
  if (failure) return {"PETSc error", false};
  return {TaoConvergedReasons[reason], reason > 0};
}

}  // namespace
}  // namespace a2gd

A2GD_EXTERN PetscErrorCode suiteStart() {
  PetscCall(PetscInitializeNoArguments());
  return TaoA2GDRegister();
}

A2GD_EXTERN PetscErrorCode suiteFinish() { return PetscFinalize(); }

/// Runs with no tolerance or limit of its own, and returns why it stopped; null if it could not be
/// set up. Both bounds may be null.
A2GD_EXTERN const char* suiteMinimise(const char* options, int size, const double* start,
                                      const double* lower, const double* upper,
                                      a2gd::Evaluate evaluate) {
  using namespace a2gd;
  const char* reason = nullptr;
  static_cast<void>(guard(PETSC_COMM_SELF, __func__, [&] {
    Client client{evaluate};
    const std::string endless = concat(options, " -tao_gatol 0 -tao_grtol 0 -tao_gttol 0",
                                       " -tao_max_it 1000000 -tao_max_funcs 1000000");
    reason = solve(createTao(endless, size, start, lower, upper, client)).reason;
  }));
  return reason;
}

/// The same with no options but those given, and the solver's own convergence test. Also stores the
/// point that the solver returned, and whether it reported success.
A2GD_EXTERN const char* suiteMinimiseAlone(const char* options, int size, const double* start,
                                           const double* lower, const double* upper,
                                           a2gd::Evaluate evaluate, double* point, bool* success) {
  using namespace a2gd;
  const char* reason = nullptr;
  static_cast<void>(guard(PETSC_COMM_SELF, __func__, [&] {
    Client client{evaluate, true};
    const Owned<Tao> tao = createTao(options, size, start, lower, upper, client);
    const Ending ending = solve(tao);
    Vec solution = nullptr;
    A2GD_CALL(TaoGetSolution(tao, &solution));
    std::copy_n(ReadArray(solution).data(), size, point);
    *success = ending.success;
    reason = ending.reason;
  }));
  return reason;
}
