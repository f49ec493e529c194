"""scikit-learn as a whole process, for the benchmark: DATA PENALTY SOLVER TOLERANCE OUTPUT.

Writes the seconds of the fit, and then the weights.
"""
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits


def fit(rows: Any, labels: Any, penalty: str, solver: str, tolerance: float) -> tuple[float, Any]:
    """Returns the seconds and the weights. The rows get the storage that suits scikit-learn."""
    if 2 * rows.nnz > rows.shape[0] * rows.shape[1]:
        rows = rows.toarray()
    else:
        rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    model = LogisticRegression(penalty=penalty, solver=solver, tol=tolerance, fit_intercept=False,
                               max_iter=1000 if solver.startswith("sag") else 10000, random_state=0)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore")  # the caller judges convergence
        start = time.perf_counter()
        model.fit(rows, labels)
        return time.perf_counter() - start, model.coef_.T


def main() -> None:
    data, penalty, solver, tolerance, output = sys.argv[1:]
    rows, labels = load_svmlight_file(data, zero_based=False)
    seconds, weights = fit(rows, labels, penalty, solver, float(tolerance))
    Path(output).write_text("\n".join(map(str, [seconds, *weights.ravel().tolist()])) + "\n")


if __name__ == "__main__":
    main()
