// What all commands share.
#include <dlfcn.h>

#include <regex>
#include <set>

#include "cli/command_line.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

namespace a2gd::test {
namespace {

std::set<std::string> matches(const std::string& text, const char* pattern) {
  const std::regex expression(pattern);
  std::set<std::string> found;
  for (std::sregex_iterator it(text.begin(), text.end(), expression), end; it != end; ++it) {
    found.insert((*it)[1]);
  }
  return found;
}

std::set<std::string> optionsOfAllCommands() {
  std::set<std::string> all;
  const std::set<std::string> commands = matches(runA2gd("-help").out, "\n  (\\w+) ");
  EXPECT_EQ(commands.size(), 7U);
  for (const std::string& command : commands) {
    const Outcome help = runA2gd(command + " -help");
    EXPECT_EQ(help.status, 0);
    const std::string own = help.out.substr(0, help.out.find("\n---"));
    const std::set<std::string> options = matches(own, "\n  (-\\w+)");
    EXPECT_GE(options.size(), 4U) << command;
    all.insert(options.begin(), options.end());
  }
  return all;
}

// PETSc's -help leaves options out, but its library holds the name of each one that it looks up.
TEST(Program, HidesFromPetscEveryOptionThatPetscKnowsToo) {
  Dl_info library{};
  ASSERT_NE(dladdr(reinterpret_cast<void*>(&PetscInitialize), &library), 0);
  if (!contains(library.dli_fname, "libpetsc")) GTEST_SKIP() << "PETSc is not a shared library";
  const std::string code = readFile(library.dli_fname);
  std::set<std::string> shared;
  for (const std::string& option : optionsOfAllCommands()) {
    const std::string name = option + '\0';
    for (std::size_t at = code.find(name, 1); at != std::string::npos;
         at = code.find(name, at + 1)) {
      if (code[at - 1] == '\0') shared.insert(option);
    }
  }
  EXPECT_EQ(shared, std::set<std::string>(kOptionsOfPetscToo.begin(), kOptionsOfPetscToo.end()));
}

TEST(Program, RejectsBadUsageBeforeAnyWork) {
  expectBadInput("", "no command given");
  expectBadInput("poison", "no command 'poison'");
  expectBadInput("poisson disk.msh", "unexpected argument 'disk.msh'");
  expectBadInput("poisson -tao_gtol 1e-3", "unknown option -tao_gtol", 2);
  expectBadInput("poisson -tao_type quick", "quick");
  expectBadInput("poisson -refine two", "-refine takes a whole number");
  expectBadInput("poisson -report /no/such/folder/r.json", "cannot write /no/such/folder", 2);
  expectBadInput("poisson -report r.json -history ./r.json", "would overwrite");
  expectBadInput("poisson -problem obstacle -resolution 5 -tao_type lmvm", "would ignore");
  expectBadInput("poisson -tao_type pounders", "another kind of problem");
  expectBadInput("logistic -data d.csv -ignore a -ignore b", "-ignore is given twice");
}

TEST(Program, DoesNotPassOnAPeersFalseConvergence) {
  const Outcome outcome = runA2gd("poisson -problem obstacle -resolution 8 -tao_type bqpip");
  const bool solved = contains(outcome.out, "objective   0.73489");  // as tron and a2gd find
  EXPECT_EQ(outcome.status, solved ? 0 : 2) << outcome.out;
}

TEST(Program, LogsItsEventsCitesThePaperAndLeaksNothing) {
  const Outcome outcome = runA2gd("poisson -resolution 8 -log_view -citations -malloc_dump", 2);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_CONTAINS(outcome.out, "A2GDMemMeasure");
  EXPECT_CONTAINS(outcome.out, "Zeyi Xu and Long Chen");
  EXPECT_FALSE(std::regex_search(outcome.out + outcome.err, std::regex("\\] *\\d+ bytes")));
}

}  // namespace
}  // namespace a2gd::test
