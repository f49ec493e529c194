"""The reference agrees with the headers and with -help, and the checkers notice a false page."""
import re
import subprocess
import unittest
from pathlib import Path

import links
import run_snippets

ROOT = Path(__file__).absolute().parents[2]
HEADERS = "".join(path.read_text() for path in ROOT.glob("include/a2gd/*.h"))


def manual(pattern):
    return "".join(path.read_text(encoding="utf-8") for path in ROOT.glob(f"docs/{pattern}.md"))


def signatures(text):
    return {" ".join(each.split()) for each in re.findall(r"TaoA2GD\w+\([^)]+\);", text)}


def program_help(*words):
    return subprocess.run(["build/bin/a2gd", *words, "-help"], capture_output=True,
                          encoding="utf-8", timeout=60, check=True).stdout


def solver_options(solver):
    found = re.findall(rf"^  (-tao_{solver}_\w+)", program_help("poisson", "-tao_type", solver),
                       re.M)
    return {name for name in found if "_pc_" not in name or name.endswith("_pc_type")}


def options_in(text):
    return set(re.findall(r"`(-\w+)[` ]", text))


class Reference(unittest.TestCase):
    maxDiff = None

    def test_links(self):
        self.assertEqual(list(links.faults(ROOT)), [])

    def test_signatures(self):
        self.assertGreater(len(signatures(HEADERS)), 40)
        self.assertEqual(signatures(manual("api")), signatures(HEADERS))

    def test_the_table_has_the_solvers_options_and_no_others(self):
        first_cells = "".join(re.findall(r"^\|.*?\|", manual("options"), re.M))
        self.assertEqual(options_in(first_cells), solver_options("a2gd"))

    def test_options_of_the_comparison_methods(self):
        types = re.findall(r'#define TAO\w+ "(\w+)"', HEADERS)
        self.assertEqual(len(types), 9)
        for name in set(types) - {"a2gd"}:
            documented = options_in(manual("baselines").replace("TYPE", name))
            self.assertEqual(solver_options(name) - documented, set())

    def test_options_of_the_commands(self):
        commands = re.findall(r"^  (\w+) ", program_help(), re.M)
        self.assertEqual(len(commands), 7)
        for command in commands:
            options = set(re.findall(r"^  (-\w+)", program_help(command).split("\n---")[0], re.M))
            self.assertGreaterEqual(len(options), 4)
            self.assertEqual(options - options_in(manual("*")), set())

    def test_the_guide_explains_each_diagnosis(self):
        source = re.sub(r'"\s+"', "", (ROOT / "src/solver/tao/outcome.cpp").read_text())
        diagnoses = re.findall(r'TAO_DIVERGED_\w+,\s+"([^"]+)"', source)
        self.assertGreater(len(diagnoses), 8)
        quoted = re.findall(r'^\|.*?\| "([^"]+)"', manual("guide"), re.M)
        for diagnosis in diagnoses:
            self.assertTrue(any(words in diagnosis for words in quoted), diagnosis)
        for words in quoted:
            self.assertTrue(any(words in diagnosis for diagnosis in diagnoses), words)

    def test_the_commands_of_dev_exist(self):
        usage = subprocess.check_output([ROOT / "dev", "help"], encoding="utf-8")
        text = (ROOT / "README.md").read_text(encoding="utf-8") + manual("*")
        self.assertEqual(set(re.findall(r"\./dev (\w+)", text)) - {"help"},
                         set(re.findall(r"^  (\w+) ", usage, re.M)))


class Checkers(unittest.TestCase):
    def test_broken_links(self):
        Path("made/docs").mkdir(parents=True)
        Path("made/README.md").write_text("[a](docs/a.md#one-b) [b](docs/a.md#two) [c](../made.c)")
        Path("made.c").touch()
        Path("made/docs/a.md").write_text("# One `b`\n")
        Path("made/docs/lost.md").touch()
        self.assertEqual(list(links.faults("made")), [
            "README.md: no heading for docs/a.md#two", "README.md: no file for ../made.c",
            "nothing links to lost.md"])

    def test_false_output(self):
        for printed, agrees in [("peak  0.7001 after 110", True), ("peak 0.72 after 100", False),
                                ("peak 0.7 after 200", False), ("top 0.7 after 100", False),
                                ("", False)]:
            self.assertEqual(run_snippets.agrees("peak 0.7000 after 100", printed), agrees, printed)


if __name__ == "__main__":
    unittest.main()
