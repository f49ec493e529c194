// The options of one command: reading, help, and the check for misspelt ones.
#pragma once

#include <petscsys.h>

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace a2gd {

/// Thrown once the help has been printed, to end the command.
struct HelpShown {};

/// Options of the program to which PETSc gives another meaning.
constexpr std::array<const char*, 1> kOptionsOfPetscToo{"-history"};

/// Each reader declares an option, for -help, and returns its value from PETSc's database.
class CommandLine {
 public:
  static constexpr double kUnbounded = std::numeric_limits<double>::infinity();

  CommandLine(MPI_Comm comm, std::string usage, bool wantsHelp)
      : comm_(comm), usage_(std::move(usage)), wantsHelp_(wantsHelp) {}

  /// Keeps PETSc from acting on kOptionsOfPetscToo. Call it before PetscInitialize().
  static PetscErrorCode hideOptionsFromPetsc();

  MPI_Comm comm() const { return comm_; }
  bool wantsHelp() const { return wantsHelp_; }

  /// Whether the user gave the option. Does not count as reading it.
  static bool given(const std::string& name);

  std::optional<std::string> text(const std::string& name, const std::string& placeholder,
                                  const std::string& help);
  /// A path for InputFile, usable after finish(). "-" is standard input.
  std::optional<std::string> inputFile(const std::string& name, const std::string& help);
  /// finish() checks that it can be written, and that it is no other file of this command.
  std::optional<std::string> outputFile(const std::string& name, const std::string& help);
  /// For the same checks on files that the solver's options name.
  void addInputFile(const std::string& option, const std::string& path);
  void addOutputFile(const std::string& option, const std::string& path);
  bool writesFiles() const;
  /// The first choice is the default.
  std::string choice(const std::string& name, const std::vector<std::string>& choices,
                     const std::string& help);
  bool flag(const std::string& name, bool fallback, const std::string& help);
  std::optional<double> real(const std::string& name, const std::string& help,
                             double least = -kUnbounded);
  double real(const std::string& name, double fallback, const std::string& help,
              double least = -kUnbounded);
  std::int64_t integer(const std::string& name, std::int64_t fallback, const std::string& help,
                       std::int64_t least = 0, std::int64_t most = PETSC_MAX_INT);

  void printHelp() const;

  /// Call once every option is read. Shows the help if asked; otherwise rejects unknown options
  /// and unusable output files, and takes in any input that is a pipe.
  void finish() const;

  /// Warns of options that were left for PETSc to read later, and that it never read.
  void warnOfUnusedOptions() const;

 private:
  struct Declared {
    std::string name;
    std::string placeholder;
    std::string help;
  };
  struct File {
    std::string option;
    std::string path;
    bool written;
  };

  void checkOutputFiles() const;

  MPI_Comm comm_;
  std::string usage_;
  bool wantsHelp_;
  std::vector<Declared> declared_;
  std::vector<File> files_;
};

}  // namespace a2gd
