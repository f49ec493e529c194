#include "cli/command_line.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#include "cli/console.hpp"
#include "io/atomic_file.hpp"
#include "io/bytes/pipe_spool.hpp"
#include "io/input_file.hpp"
#include "support/collective.hpp"

namespace a2gd {
namespace {

/// The name under which PETSc's database holds an option.
std::string storedName(const std::string& name) {
  const bool shared = std::count(kOptionsOfPetscToo.begin(), kOptionsOfPetscToo.end(), name) > 0;
  return shared ? "-a2gd_" + name.substr(1) : name;
}

std::string typedName(const std::string& stored) {
  for (const char* name : kOptionsOfPetscToo) {
    if (storedName(name) == stored) return name;
  }
  return stored;
}

std::vector<std::string> unusedOptions() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  A2GD_CALL(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unused;
  unused.reserve(count);
  for (PetscInt i = 0; i < count; ++i) unused.push_back(typedName(concat('-', names[i])));
  A2GD_CALL(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

/// Options of objects that do not exist yet, and of PetscFinalize().
bool petscReadsLater(const std::string& name) {
  for (const char* start : {"-tao_view", "-tao_test_", "-log_", "-dm_", "-mat_", "-matstash_",
                            "-vec_", "-sf_", "-petscpartitioner_", "-viewer_", "-malloc",
                            "-options_", "-memory_view", "-citations", "-objects_dump"}) {
    if (name.rfind(start, 0) == 0) return true;
  }
  for (const char* part : {"_pc_", "_mat_", "_ksp_", "_mg_"}) {
    if (name.find(part) != std::string::npos) return true;
  }
  return false;
}

bool sameFile(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  if (fs::is_other(a, ignored)) return false;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  };
  return fs::equivalent(a, b, ignored) || (!resolved(a).empty() && resolved(a) == resolved(b));
}

std::string withDefault(const std::string& help, const std::string& fallback) {
  return concat(help, " (default ", fallback, ')');
}

}  // namespace

PetscErrorCode CommandLine::hideOptionsFromPetsc() {
  PetscErrorCode code = PETSC_SUCCESS;
  for (const char* name : kOptionsOfPetscToo) {
    // An alias renames an option from any source. Setting a value creates the database for it.
    const std::string stored = storedName(name);
    if (!code) code = PetscOptionsSetValue(nullptr, stored.c_str(), nullptr);
    if (!code) code = PetscOptionsClearValue(nullptr, stored.c_str());
    if (!code) code = PetscOptionsSetAlias(nullptr, name, stored.c_str());
  }
  return code;
}

bool CommandLine::given(const std::string& name) {
  const std::vector<std::string> unused = unusedOptions();
  if (std::find(unused.begin(), unused.end(), name) != unused.end()) return true;
  PetscBool used = PETSC_FALSE;
  A2GD_CALL(PetscOptionsUsed(nullptr, storedName(name).c_str() + 1, &used));
  return used;
}

std::optional<std::string> CommandLine::text(const std::string& name,
                                             const std::string& placeholder,
                                             const std::string& help) {
  declared_.push_back({name, placeholder, help});
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  A2GD_CALL(PetscOptionsFindPair(nullptr, nullptr, storedName(name).c_str(), &value, &found));
  if (!found) return std::nullopt;
  if (!value || !*value) throw Error(concat(name, " needs a value: ", name, ' ', placeholder));
  return value;
}

std::optional<std::string> CommandLine::inputFile(const std::string& name,
                                                  const std::string& help) {
  std::optional<std::string> path = text(name, "FILE", help);
  if (!path) return path;
  if (*path == "-" || path->rfind("-:", 0) == 0) path->replace(0, 1, kStandardInput);
  addInputFile(name, fileOf(*path));
  return path;
}

std::optional<std::string> CommandLine::outputFile(const std::string& name,
                                                   const std::string& help) {
  std::optional<std::string> path = text(name, "FILE", help);
  if (path) addOutputFile(name, *path);
  return path;
}

void CommandLine::addInputFile(const std::string& option, const std::string& path) {
  files_.push_back({option, path, false});
}

void CommandLine::addOutputFile(const std::string& option, const std::string& path) {
  files_.push_back({option, path, true});
}

bool CommandLine::writesFiles() const {
  return std::any_of(files_.begin(), files_.end(), [](const File& file) { return file.written; });
}

std::string CommandLine::choice(const std::string& name, const std::vector<std::string>& choices,
                                const std::string& help) {
  std::string list;
  for (const std::string& each : choices) list += (list.empty() ? "" : "|") + each;
  std::string value = text(name, list, withDefault(help, choices[0])).value_or(choices[0]);
  if (std::find(choices.begin(), choices.end(), value) == choices.end()) {
    throw Error(concat(name, " takes ", list, ", not '", value, '\''));
  }
  return value;
}

bool CommandLine::flag(const std::string& name, bool fallback, const std::string& help) {
  declared_.push_back({name, fallback ? "0|1" : "", fallback ? withDefault(help, "1") : help});
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  A2GD_CALL(PetscOptionsFindPair(nullptr, nullptr, storedName(name).c_str(), &value, &found));
  if (!found) return fallback;
  PetscBool result = PETSC_TRUE;
  if (value && PetscOptionsStringToBool(value, &result) != PETSC_SUCCESS) {
    throw Error(concat(name, " takes 0, 1 or no value, not '", value, '\''));
  }
  return result;
}

std::optional<double> CommandLine::real(const std::string& name, const std::string& help,
                                        double least) {
  const std::optional<std::string> word = text(name, "X", help);
  if (!word) return std::nullopt;
  char* end = nullptr;
  const double value = std::strtod(word->c_str(), &end);
  if (*end || !std::isfinite(value)) {
    throw Error(concat(name, " takes a finite number, not '", *word, '\''));
  }
  if (value < least) throw Error(concat(name, " must be at least ", least, ", not ", *word));
  return value;
}

double CommandLine::real(const std::string& name, double fallback, const std::string& help,
                         double least) {
  return real(name, withDefault(help, concat(fallback)), least).value_or(fallback);
}

std::int64_t CommandLine::integer(const std::string& name, std::int64_t fallback,
                                  const std::string& help, std::int64_t least, std::int64_t most) {
  const std::optional<std::string> word = text(name, "N", withDefault(help, concat(fallback)));
  if (!word) return fallback;
  char* end = nullptr;
  const long double value = std::strtold(word->c_str(), &end);  // so that 1e6 is a count too
  if (*end || value != std::floor(value) || value < least || value > most) {
    throw Error(
        concat(name, " takes a whole number from ", least, " to ", most, ", not '", *word, '\''));
  }
  return static_cast<std::int64_t>(value);
}

void CommandLine::printHelp() const {
  A2GD_CALL(PetscPrintf(comm_, "%s\n\nOptions:\n", usage_.c_str()));
  for (const Declared& option : declared_) {
    const std::string form = concat(option.name, ' ', option.placeholder);
    A2GD_CALL(PetscPrintf(comm_, "  %-24s %s\n", form.c_str(), option.help.c_str()));
  }
}

void CommandLine::finish() const {
  if (wantsHelp_) {
    printHelp();
    throw HelpShown{};
  }
  for (const std::string& name : unusedOptions()) {
    if (petscReadsLater(name)) continue;
    throw Error(concat("unknown option ", name, " for this command and solver; see -help"));
  }
  onRoot(comm_, [this] { checkOutputFiles(); });
  for (const File& file : files_) {
    if (!file.written) spoolIfPipe(comm_, file.path);
  }
}

void CommandLine::checkOutputFiles() const {
  for (const File& output : files_) {
    if (!output.written) continue;
    for (const File& other : files_) {
      if (&other != &output && sameFile(output.path, other.path)) {
        throw Error(concat(output.option, " would overwrite ", other.path, ", which is given to ",
                           other.option));
      }
    }
    AtomicFile::requireWritable(output.path);
  }
}

void CommandLine::warnOfUnusedOptions() const {
  for (const std::string& name : unusedOptions()) {
    if (name.rfind("-tao_", 0) != 0 && name.rfind("-dm_", 0) != 0) continue;
    warn(comm_, name, " had no effect");
  }
}

}  // namespace a2gd
