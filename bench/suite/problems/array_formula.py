"""Rewrites the function of one element or group of S2MPJ to work on all of its kind at once."""
import ast
import inspect
import textwrap
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from bench.suite.problems.problem import Array

Formula = Callable[[Array], tuple[Array, Array]]  # values and first derivatives, a column each
OUTPUTS = 2  # S2MPJ's nargout for a value and a gradient


def statement(text: str) -> ast.stmt:
    return ast.parse(text).body[0]


class OnArrays(ast.NodeTransformer):
    """Turns each number into a row of `width` numbers, and each branch into a selection."""

    def __init__(self) -> None:
        self.branched_names: set[str] = set()

    def visit_Import(self, node: ast.Import) -> None:
        return None

    def visit_If(self, node: ast.If) -> list[ast.AST]:
        test = ast.unparse(node.test)
        if "nargout" in test:
            taken = node.body if eval(test, {"nargout": OUTPUTS}) else node.orelse
            return list(self.visit(ast.Module(taken, [])).body)
        match node:
            case ast.If(body=[ast.Assign(targets=[ast.Name(name)], value=value)], orelse=[]):
                self.branched_names.add(name)
                selection = f"{name} = np.where({test}, {ast.unparse(value)}, {name})"
                return [self.visit(statement(selection))]
        raise NotImplementedError(f"the branch on {test}")

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        match node:
            case ast.Subscript(ast.Name("EV_"), ast.Tuple([row, _])):
                node.slice = row
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        # A vector is an element's own. A matrix is a change of variables that all share.
        if ast.unparse(node.func) == "np.zeros" and not isinstance(node.args[0], ast.Tuple):
            node.args[0] = ast.Tuple([node.args[0], ast.Name("width", ast.Load())], ast.Load())
        return self.generic_visit(node)


def on_arrays(instance: Any, name: str, parameters: Array) -> Formula:
    """`parameters` has a column for each element or group that the result is to evaluate."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(getattr(instance, name))))
    rewriter = OnArrays()
    (function,) = rewriter.visit(tree).body
    function.decorator_list = []
    function.body[:0] = [statement(f"{each} = np.nan") for each in sorted(rewriter.branched_names)]
    scope: dict[str, Any] = {"np": np, "max": np.maximum, "min": np.minimum,
                             "to_scalar": lambda rows: rows[0], "width": parameters.shape[1]}
    exec(compile(ast.fix_missing_locations(tree), name, "exec"), scope)
    rewritten: Callable[..., tuple[Array, Array]] = scope[name]
    owner = SimpleNamespace(**{**vars(instance), "elpar": [parameters], "grpar": [parameters]})
    return lambda inputs: rewritten(owner, OUTPUTS, inputs, 0)
