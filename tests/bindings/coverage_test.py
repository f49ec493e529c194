"""Each declaration of the C headers has its counterparts, with matching types and with a test.

Neither ctypes nor a Fortran compiler reads the headers, so this compares the sources.
"""
import ast
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).absolute().parents[2]


def read(pattern):
    return "\n".join(path.read_text() for path in sorted(ROOT.glob(pattern)))


HEADERS = re.sub(r"/\*.*?\*/", "", read("include/a2gd/*.h"), flags=re.S)
FORTRAN = re.sub(r"&\n\s*", "", read("src/bindings/fortran/*.F90"))
PYTHON = {node.name: node for path in ROOT.glob("src/bindings/python/a2gd/*.py")
          for node in ast.parse(path.read_text()).body if hasattr(node, "name")}
ENUMS = {name: re.findall(r"\w+", body)
         for body, name in re.findall(r"typedef enum {(.*?)} TaoA2GD(\w+);", HEADERS, re.S)}
STRUCTS = {name: re.findall(r"(\w+) (\w+);", body)
           for body, name in re.findall(r"typedef struct {(.*?)} TaoA2GD(\w+);", HEADERS, re.S)}
# The types of each function's parameters.
FUNCTIONS = {name: [re.sub(r"const |volatile |\s*\w+$", "", part.strip())
                    for part in parameters.split(",") if part != "void"]
             for name, parameters in re.findall(r"EXTERN \w+\s+TaoA2GD(\w+)\(([^)]*)\);", HEADERS)}


def python_name(name):
    return name[0].lower() + name[1:]


def python_pattern(c_type):
    """What the argument for a parameter of this type looks like."""
    if c_type.endswith("Fn*"):
        return r".*callbacks\.Call\w+"
    if c_type.removeprefix("TaoA2GD") in ENUMS:
        return rf"member\(\w+, {c_type.removeprefix('TaoA2GD')}\)"
    if c_type.removeprefix("TaoA2GD").rstrip("*") in ENUMS:
        return "ctypes.c_int"
    if c_type in ("Vec", "Mat", "IS"):
        return rf"(handle|optional)\(\w+, '{c_type}'\)"
    return {"Tao": "tao", "PetscReal": r"real\(.*", "PetscInt": r"integer\(.*",
            "PetscBool": r"boolean\(.*", "char*": r"path\(.*", "void*": r"ctypes.py_object\(.*",
            "sig_atomic_t*": r".*ctypes.pointer\(.*", "PetscReal*": "ctypes.c_double",
            "PetscInt*": r"int_type\(\)", "PetscBool*": r"bool_type\(\)",
            "char**": "ctypes.c_char_p", "Vec*": "ctypes.c_void_p", "PC*": "ctypes.c_void_p",
            "TaoA2GDStatistics*": r"_record_type\(\)"}[c_type]


def python_arguments(name):
    """The arguments of the call() or get() in a function, in C's order."""
    (call,) = [node for node in ast.walk(PYTHON[python_name(name)]) if isinstance(node, ast.Call)
               and node.args and ast.unparse(node.args[0]) == repr(name)]
    inputs = [item for keyword in call.keywords for item in keyword.value.elts]
    return [ast.unparse(item) for item in [call.args[1], *inputs, *call.args[2:]]]


def fortran_type(c_type):
    bare = c_type.rstrip("*")
    if bare.endswith("Fn"):
        return "external"
    if bare.removeprefix("TaoA2GD") in STRUCTS:
        return f"type({bare})"
    if bare.removeprefix("TaoA2GD") in ENUMS or bare == "sig_atomic_t":
        return "integer(c_int)"
    return {"void": "type(*)", "char": "character(*)"}.get(bare, bare)


def fortran_declarations(text):
    return [(kind.split(",")[0], name) for kind, names in re.findall(r"^ *(.*) :: (.*)", text, re.M)
            for name in re.findall(r"\w+", names)]


class Python(unittest.TestCase):
    def test_functions(self):
        self.assertEqual(len(FUNCTIONS), len(re.findall(r"^A2GD_EXTERN", HEADERS, re.M)))
        exported = read("src/bindings/python/a2gd/__init__.py")
        tests = read("tests/bindings/python/*.py")
        for name, types in FUNCTIONS.items():
            with self.subTest(name):
                self.assertTrue(f'"{python_name(name)}",' in exported, "is not in __all__")
                self.assertTrue(f"a2gd.{python_name(name)}" in tests, "has no test")
                if types:
                    arguments = python_arguments(name)
                    self.assertEqual(len(arguments), len(types))
                    for argument, c_type in zip(arguments, types):
                        self.assertRegex(argument, f"^{python_pattern(c_type)}$")

    def test_enums(self):
        for name, members in ENUMS.items():
            ours = [ast.unparse(line) for line in PYTHON[name].body]
            short = [re.sub("^TAO_A2GD_(PROX_|WARMUP_|METRIC_|ORIGIN_)?", "", member)
                     for member in members]
            self.assertEqual(ours, [f"{member} = {value}" for value, member in enumerate(short)])

    def test_structs(self):
        in_python = {"PetscInt": "int", "PetscReal": "float", "PetscBool": "bool"}
        for name, fields in STRUCTS.items():
            self.assertEqual([ast.unparse(line) for line in PYTHON[name].body[1:]],
                             [f"{field}: {in_python[kind]}" for kind, field in fields])


class Fortran(unittest.TestCase):
    def test_functions(self):
        public = re.findall(r"\w+", " ".join(re.findall(r"public :: (.*)", FORTRAN)))
        tests = read("tests/bindings/fortran/*.F90")
        for name, types in FUNCTIONS.items():
            with self.subTest(name):
                self.assertTrue(f"TaoA2GD{name}" in public, "is not public")
                self.assertTrue(f"TaoA2GD{name}(" in tests, "has no test")
                dummies, body = re.search(rf"subroutine TaoA2GD{name}\((.*?)\)(.*?ierr\n)",
                                          FORTRAN, re.S).groups()
                declared = {dummy: kind for kind, dummy in fortran_declarations(body)}
                self.assertEqual([declared[dummy] for dummy in re.findall(r"\w+", dummies)],
                                 [*map(fortran_type, types), "PetscErrorCode"])

    def test_enums(self):
        ours = [re.findall(r"TAO_\w+", body)
                for body in re.findall(r"enum, bind\(C\)(.*?)end enum", FORTRAN, re.S)]
        self.assertCountEqual(ours, ENUMS.values())

    def test_structs(self):
        for name, fields in STRUCTS.items():
            body = re.search(rf"bind\(C\) :: TaoA2GD{name}\n(.*?)end type", FORTRAN, re.S)[1]
            self.assertEqual(fortran_declarations(body), fields)

    def test_names_of_types(self):
        self.assertEqual(re.findall(r"parameter :: (TAO\w+) = '(\w+)'", FORTRAN),
                         re.findall(r'#define (TAO\w+) "(\w+)"', HEADERS))


if __name__ == "__main__":
    unittest.main()
