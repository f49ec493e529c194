// The a2gd program: picks the command and turns its outcome into an exit status.
#include <a2gd/a2gd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <string>
#include <string_view>
#include <vector>

#include "cli/allocation.hpp"
#include "cli/commands.hpp"
#include "cli/failure.hpp"
#include "cli/stop_signals.hpp"
#include "support/collective.hpp"
#include "support/quick_start.hpp"

namespace a2gd {
namespace {

struct Command {
  const char* name;
  int (*run)(CommandLine&);
  const char* summary;
};

const std::array<Command, 7> kCommands{{
    {"poisson", runPoisson, "Solve a Poisson or obstacle problem on a triangle mesh."},
    {"logistic", runLogistic, "Fit a logistic regression to a LIBSVM or CSV file."},
    {"predict", runPredict, "Apply a saved logistic model to a file."},
    {"generate", runGenerate, "Write seeded classification data of any size."},
    {"solve", runSolve, "Solve a symmetric positive definite system from a matrix file."},
    {"sparse", runSparse, "Recover a sparse vector by least squares with l1 or l1-2."},
    {"mle", runMle, "Estimate an information matrix with bounds on its eigenvalues."},
}};

std::string overview() {
  std::string text = "Usage: [mpirun -np N] a2gd COMMAND [options]\n\nCommands:\n";
  for (const Command& command : kCommands) {
    std::string name = command.name;
    name.resize(10, ' ');
    text += concat("  ", name, command.summary, '\n');
  }
  return text + "\n'a2gd COMMAND -help' lists a command's options.";
}

/// Removes every spelling of a flag, so that PETSc does not answer it with its own long text.
bool takeFlag(std::vector<char*>& words, std::initializer_list<std::string_view> spellings) {
  const auto kept = std::remove_if(words.begin() + 1, words.end(), [&](const char* word) {
    return std::find(spellings.begin(), spellings.end(), word) != spellings.end();
  });
  const bool found = kept != words.end();
  words.erase(kept, words.end());
  return found;
}

/// PETSc passes over a word that follows no option.
void rejectStrayWords(const std::vector<char*>& words) {
  bool valueMayFollow = false;
  for (std::size_t i = 2; i < words.size(); ++i) {
    PetscBool isOption = PETSC_FALSE;
    A2GD_CALL(PetscOptionsValidKey(words[i], &isOption));
    if (!isOption && !valueMayFollow) {
      throw Error(concat("unexpected argument '", words[i], "': it follows no option; see -help"));
    }
    valueMayFollow = isOption;
  }
}

/// PETSc keeps only an option's last value, which for a list is never what was meant.
void rejectRepeatedLists(const std::vector<char*>& words) {
  for (const std::string_view name : {"-ignore", "-categorical", "-missing"}) {
    if (std::count(words.begin(), words.end(), name) < 2) continue;
    throw Error(concat(name, " is given twice; give one list, as in ", name, " A,B"));
  }
}

int dispatch(const std::vector<char*>& words, bool wantsHelp, bool wantsVersion) {
  if (wantsVersion) {
    A2GD_CALL(PetscPrintf(PETSC_COMM_WORLD, "a2gd %s, built for PETSc %d.%d.%d\n", A2GD_VERSION,
                          PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR));
    return kExitSuccess;
  }
  const std::string_view name = words.size() > 1 ? words[1] : "";
  if ((name.empty() && wantsHelp) || name == "help") {
    A2GD_CALL(PetscPrintf(PETSC_COMM_WORLD, "%s\n", overview().c_str()));
    return kExitSuccess;
  }
  const auto* command = std::find_if(kCommands.begin(), kCommands.end(),
                                     [name](const Command& each) { return name == each.name; });
  if (name.empty()) throw Error("no command given\n\n" + overview());
  if (command == kCommands.end()) throw Error(concat("no command '", name, "'\n\n", overview()));

  rejectStrayWords(words);
  rejectRepeatedLists(words);
  A2GD_CALL(TaoA2GDRegister());
  CommandLine commandLine(
      PETSC_COMM_WORLD, concat("Usage: a2gd ", name, " [options]\n", command->summary), wantsHelp);
  const int status = command->run(commandLine);
  commandLine.warnOfUnusedOptions();
  return status;
}

int runGuarded(const std::vector<char*>& words, bool wantsHelp, bool wantsVersion) {
  const FailureReporter failures(PETSC_COMM_WORLD);
  try {
    return dispatch(words, wantsHelp, wantsVersion);
  } catch (const HelpShown&) {
    return kExitSuccess;
  } catch (const PetscFailure&) {
    failures.report(failures.petscMessage());
  } catch (const std::bad_alloc&) {
    failures.report(outOfMemoryMessage());
  } catch (const std::exception& error) {
    failures.report(error.what());
  }
  // The options that the command did not reach are not the user's fault.
  A2GD_CALL(PetscOptionsClear(nullptr));
  return kExitBadInput;
}

}  // namespace
}  // namespace a2gd

void* operator new(std::size_t bytes) { return a2gd::allocateOrThrow(bytes); }
void operator delete(void* block) noexcept { a2gd::release(block); }
void operator delete(void* block, std::size_t) noexcept { a2gd::release(block); }

int main(int argc, char** argv) {
  a2gd::handleStopSignals(/*speaks=*/false);
  a2gd::requestQuickStart();
  std::vector<char*> words(argv, argv + argc);
  const bool wantsHelp = a2gd::takeFlag(words, {"-help", "--help", "-h"});
  const bool wantsVersion = a2gd::takeFlag(words, {"-version", "--version"});

  std::vector<char*> petscWords = words;
  petscWords.push_back(nullptr);
  int count = static_cast<int>(words.size());
  char** arguments = petscWords.data();
  if (a2gd::CommandLine::hideOptionsFromPetsc() != PETSC_SUCCESS ||
      PetscInitialize(&count, &arguments, nullptr, nullptr) != PETSC_SUCCESS) {
    return a2gd::kExitBadInput;
  }
  a2gd::watchPetscAllocations();
  int status = a2gd::kExitBadInput;
  static_cast<void>(a2gd::guard(PETSC_COMM_SELF, __func__, [&] {
    // PETSc has just taken over SIGPIPE and SIGTERM, to report them as crashes.
    std::signal(SIGPIPE, SIG_DFL);
    a2gd::handleStopSignals(a2gd::rankOf(PETSC_COMM_WORLD) == 0);
    status = a2gd::runGuarded(words, wantsHelp, wantsVersion);
  }));
  a2gd::deferStopSignals();  // the work is over, and its status stands
  return PetscFinalize() == PETSC_SUCCESS ? status : a2gd::kExitBadInput;
}
