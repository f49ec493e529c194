"""The library's messages, with the names that things have in minimize()."""
from __future__ import annotations

import re

_NAMES = [
    (r"-?a2gd_minimize\d+_", "-"),
    (r"with -tao_test_gradient", "with scipy.optimize.check_grad"),
    (r"; TaoA2GDGetProxTolerance\(\) tells it how accurate to be", ""),
    (r"call TaoA2GDSetMetric\(\) or TaoSetHessian\(\)", "give metric or hess"),
    (r"call TaoSetHessian\(\)", "give hess"),
    (r"the matrix of TaoA2GDSetMetric\(\)", "metric"),
    (r"; give TaoA2GDSetProx\(\)", "; give a2gd.Prox"),
    (r"; use -tao_a2gd_pc_type jacobi or none", "; give a diagonal one, or none"),
    (r"; use -tao_a2gd_pc_type none", "; give none"),
    (r"-tao_a2gd_prox_lambda", "penalty"),
    (r"-tao_a2gd_prox_group_size", "groups"),
    (r"-tao_a2gd_prox_sum", "total"),
    (r"-tao_a2gd_(?:prox_)?", ""),
    (r"-(?=tao_)", ""),
]


def in_python_terms(message: str) -> str:
    for pattern, name in _NAMES:
        message = re.sub(pattern, name, message)
    return message


def cause_of(error: Exception) -> str:
    """The message of a PETSc.Error, without its trace and the name of its code."""
    lines = [re.sub(r"^\[\d+\] ", "", line) for line in str(error).splitlines()[1:]]
    text = [line for line in lines if line.strip() and not re.match(r".*\(\) at .*:\d+$", line)]
    return in_python_terms(" ".join(text[1:] or text) or str(error))
