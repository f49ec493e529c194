// What the Python package does to its process, and undoes, that Python has no means for.
#include <csignal>
#include <cstring>
#include <map>

#include "support/error.hpp"
#include "support/quick_start.hpp"

extern "C" PetscErrorCode CallWrite(void* object, int isError, const char* text);

namespace a2gd {
namespace {

std::map<std::string, std::string> environment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; entry && *entry; ++entry) {
    if (const char* sign = std::strchr(*entry, '='))
      variables.emplace(std::string(*entry, sign - *entry), sign + 1);
  }
  return variables;
}

struct ProcessState {
  ProcessState() : variables(environment()) {
    for (int signal = 1; signal < NSIG; ++signal) {
      struct sigaction action {};
      if (sigaction(signal, nullptr, &action) == 0) actions[signal] = action;
    }
  }

  void restore() const {
    for (const auto& [signal, action] : actions) sigaction(signal, &action, nullptr);
    for (const auto& [name, value] : environment()) {
      if (variables.count(name) == 0) unsetenv(name.c_str());
    }
    for (const auto& [name, value] : variables) setenv(name.c_str(), value.c_str(), 1);
  }

  std::map<std::string, std::string> variables;
  std::map<int, struct sigaction> actions;
};

/// Open MPI marks the environment of a lone process. A child would then take itself for that
/// process, and a child's mpirun would fail in silence.
void dropMarksOfLoneProcess(const std::map<std::string, std::string>& spared) {
  const char* kind = std::getenv("OMPI_MCA_ess");
  if (!kind || std::string_view(kind) != "singleton") return;
  const auto isMark = [](const std::string& name) {
    const auto starts = {"PMIX_",
                         "ORTE_",
                         "OMPI_APP_",
                         "OMPI_MCA_orte_launch",
                         "OMPI_MCA_orte_ess_",
                         "OMPI_MCA_orte_precondition_"};
    return name == "OMPI_MCA_ess" || name == "OMPI_MCA_pmix" ||
           std::any_of(starts.begin(), starts.end(),
                       [&](const char* start) { return name.rfind(start, 0) == 0; });
  };
  for (const auto& [name, value] : environment()) {
    if (spared.count(name) == 0 && isMark(name)) unsetenv(name.c_str());
  }
}

const std::map<std::string, std::string> kEnvironmentAtImport = environment();

void* writer = nullptr;  // a Python object
PetscErrorCode (*usualPrint)(FILE*, const char*, va_list) = nullptr;

PetscErrorCode printThroughWriter(FILE* file, const char* format, va_list arguments) {
  if (file != stdout && file != stderr) return usualPrint(file, format, arguments);
  std::string text(8192, '\0');
  PetscCall(PetscVSNPrintf(text.data(), text.size(), format, nullptr, arguments));
  return CallWrite(writer, file == stderr, text.c_str());
}

}  // namespace

extern "C" {

const char* Version() { return A2GD_VERSION; }

/// PETSc calls this as it starts, whoever has started it.
PetscErrorCode PetscDLLibraryRegister_callbacks() {
  dropMarksOfLoneProcess(kEnvironmentAtImport);
  return PETSC_SUCCESS;
}

/// Prepares a quick start of MPI. Returns what RestoreProcess() takes afterwards.
void* PrepareProcess() {
  auto* state = new ProcessState();
  dropMarksOfLoneProcess({});  // a parent's
  requestQuickStart();
  return state;
}

void RestoreProcess(void* state) {
  static_cast<ProcessState*>(state)->restore();
  delete static_cast<ProcessState*>(state);
}

// Calls nest, and those of several threads may overlap.
void RedirectOutput(void* newWriter) {
  static int depth = 0;
  if (!newWriter) {
    if (--depth == 0) PetscVFPrintf = usualPrint;
  } else if (depth++ == 0) {
    writer = newWriter;
    usualPrint = PetscVFPrintf;
    PetscVFPrintf = printThroughWriter;
  }
}
}

}  // namespace a2gd
