// What all commands share, and that the manual tells the truth about it.
#include <dlfcn.h>

#include <filesystem>
#include <regex>
#include <set>
#include <sstream>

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

std::string wholeManual() {
  std::string text;
  for (const auto& page : std::filesystem::directory_iterator(sourcePath("docs"))) {
    if (page.path().extension() == ".md") text += readFile(page.path());
  }
  return text;
}

const std::set<std::string>& optionsOfAllCommands() {
  static std::set<std::string> all;
  if (!all.empty()) return all;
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

TEST(Manual, NamesEveryOptionOfEveryCommand) {
  const std::set<std::string> documented = matches(wholeManual(), "`(-\\w+)[` ]");
  for (const std::string& option : optionsOfAllCommands()) {
    EXPECT_EQ(documented.count(option), 1U) << option;
  }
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

TEST(Manual, NamesEveryOptionOfEverySolver) {
  const std::set<std::string> documented = matches(wholeManual(), "`(-\\w+)[` ]");
  const std::string header = readFile(sourcePath("include/a2gd/a2gd.h"));
  const std::set<std::string> types = matches(header, "#define TAO\\w+ \"(\\w+)\"");
  ASSERT_EQ(types.size(), 9U);
  for (const std::string& type : types) {
    const std::string help = runA2gd("poisson -help -tao_type " + type).out;
    EXPECT_CONTAINS(help, "-tao_a2gd_monitor");
    for (const std::string& option :
         matches(help, ("\n  (-tao_(a2gd|" + type + ")_\\w+)").c_str())) {
      const bool belongsToThePc = option.rfind("-tao_a2gd_pc_", 0) == 0;
      EXPECT_TRUE(belongsToThePc || documented.count(option) == 1) << option;
    }
  }
}

TEST(Manual, NamesEveryFunction) {
  const std::string manual = wholeManual();
  const std::string header = readFile(sourcePath("include/a2gd/a2gd.h"));
  for (const std::string& name : matches(header, "EXTERN PetscErrorCode TaoA2GD(\\w+)")) {
    EXPECT_TRUE(contains(manual, '`' + name) || contains(manual, "TaoA2GD" + name)) << name;
  }
}

// The ./dev commands are what builds and runs this test.
TEST(Manual, TheReadmesCommandsRunAsWritten) {
  const ScratchDirectory checkout;
  std::filesystem::create_directory_symlink(buildPath(""), checkout.path("build"));
  for (const char* folder : {"meshes", "examples"}) {
    std::filesystem::create_directory_symlink(sourcePath(folder), checkout.path(folder));
  }
  std::istringstream readme(readFile(sourcePath("README.md")));
  const std::string usage = runShell('\'' + sourcePath("dev") + "' help").out;
  int commands = 0;
  bool inShellBlock = false;
  for (std::string line; std::getline(readme, line);) {
    if (line.rfind("```", 0) == 0) {
      inShellBlock = line == "```sh";
    } else if (inShellBlock && line.rfind("./dev ", 0) == 0) {
      EXPECT_CONTAINS(usage, "\n  " + line.substr(6, line.find(' ', 6) - 6) + ' ');
    } else if (inShellBlock) {
      const Outcome outcome = runShell("cd " + checkout.path() + " && " + line);
      EXPECT_EQ(outcome.status, 0) << line << '\n' << outcome.out << outcome.err;
      ++commands;
    }
  }
  EXPECT_GE(commands, 3);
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
