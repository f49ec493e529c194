"""Problems whose gradient takes a simulation and its adjoint, so that only the count matters."""
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft
import scipy.sparse
import scipy.sparse.linalg

from bench.suite.problems.problem import Array, Catalogue, Evaluate, Problem, normalised

NOISE = 0.01  # of the data


def measured(data: Array) -> Array:
    noise: Array = np.random.default_rng(0).standard_normal(data.shape)
    return np.asarray(data + NOISE * np.std(data) * noise)


def centres(*shape: int) -> list[Array]:
    return list(np.meshgrid(*((np.arange(size) + 0.5) / size for size in shape), indexing="ij"))


def blob(grid: list[Array], centre: tuple[float, float], width: float) -> Array:
    return np.asarray(np.exp(-sum((x - c) ** 2 for x, c in zip(grid, centre)) / width**2))


def smoothed(misfit: Evaluate, shape: tuple[int, ...], weight: float) -> Evaluate:
    """Adds weight / 2 times the squared differences of neighbours."""
    def evaluate(x: Array) -> tuple[float, Array]:
        value, gradient = misfit(x)
        for axis in range(len(shape)):
            jumps = np.diff(x.reshape(shape), axis=axis)
            value += weight * float(np.sum(jumps**2)) / 2
            gradient = gradient - weight * np.diff(jumps, axis=axis, prepend=0, append=0).ravel()
        return value, gradient
    return evaluate


def coefficient(side: int = 40) -> Problem:
    """The logarithm of a conductivity, from the potentials of four sources."""
    grid = centres(side, side)
    step = scipy.sparse.diags([1.0, -1.0], [0, -1], shape=(side + 1, side))
    eye = scipy.sparse.eye(side)
    edges = scipy.sparse.vstack([scipy.sparse.kron(step, eye), scipy.sparse.kron(eye, step)], "csr")
    mean = abs(edges) / 2
    sources = np.stack([blob(grid, (x, y), 0.1).ravel() for x in (0.3, 0.7) for y in (0.3, 0.7)], 1)

    def solver(x: Array) -> tuple[Array, Callable[[Array], Array]]:
        conductance = np.exp(mean @ x)
        matrix = edges.T @ scipy.sparse.diags(conductance) @ edges
        return conductance, scipy.sparse.linalg.splu(matrix.tocsc(), "MMD_AT_PLUS_A").solve

    truth = blob(grid, (0.4, 0.6), 0.2) - 0.7 * blob(grid, (0.7, 0.3), 0.15)
    data = measured(solver(truth.ravel())[1](sources))

    def misfit(x: Array) -> tuple[float, Array]:
        conductance, solve = solver(x)
        potentials = solve(sources)
        errors = potentials - data
        products = np.sum((edges @ potentials) * (edges @ solve(errors)), axis=1)
        return float(np.sum(errors**2)) / 2, -(mean.T @ (conductance * products))

    return Problem.of(smoothed(misfit, (side, side), 0.01), np.zeros(side**2))


def waveform(side: int = 32, steps: int = 110) -> Problem:
    """The squared speed of sound, within bounds, from three shots heard around the edge."""
    grid = centres(side, side)
    shots = np.stack([blob(grid, at, 0.05) for at in [(0.1, 0.2), (0.1, 0.8), (0.9, 0.5)]])
    phase = ((np.arange(steps) - 20) / 7) ** 2
    pulse = (1 - 2 * phase) * np.exp(-phase)
    listens = np.ones((side, side))
    listens[2:-2, 2:-2] = 0

    def laplacian(u: Array) -> Array:
        result = -4 * u
        result[:, 1:] += u[:, :-1]
        result[:, :-1] += u[:, 1:]
        result[:, :, 1:] += u[:, :, :-1]
        result[:, :, :-1] += u[:, :, 1:]
        return result

    def propagate(speed2: Array, forces: Array) -> tuple[Array, Array]:
        """The field after each step, and the acceleration over speed2 that has led to it."""
        fields, pushes = np.empty_like(forces), np.empty_like(forces)
        now = before = np.zeros_like(shots)
        for k in range(steps):
            pushes[k] = laplacian(now) + forces[k]
            fields[k] = 2 * now - before + speed2 * pushes[k]
            before, now = now, fields[k]
        return fields, pushes

    forces = pulse[:, None, None, None] * shots
    truth = 0.25 + 0.06 * blob(grid, (0.5, 0.4), 0.15) - 0.04 * blob(grid, (0.4, 0.7), 0.1)
    data = measured(propagate(truth, forces)[0])

    def misfit(x: Array) -> tuple[float, Array]:
        speed2 = x.reshape(side, side)
        fields, pushes = propagate(speed2, forces)
        errors = listens * (fields - data)
        adjoints = propagate(speed2, errors[::-1])[0][::-1]
        return float(np.sum(errors**2)) / 2, (np.sum(adjoints * pushes, (0, 1)) / speed2).ravel()

    return Problem.of(smoothed(misfit, (side, side), 0.5), np.full(side**2, 0.25), 0.15, 0.4)


def control(side: int = 315) -> Problem:
    """A bounded heat source, whose steady temperature is to match a target."""
    x, y = centres(side, side)
    target = (abs(x - 0.4) < 0.2) * (abs(y - 0.5) < 0.3) + 0.3 * np.sin(2 * np.pi * x * y)
    modes = (2 * (side + 1) * np.sin(np.pi / 2 * np.arange(1, side + 1) / (side + 1))) ** 2
    cost = 1e-7

    def heat(source: Array) -> Array:
        spectrum = scipy.fft.dstn(source, 1) / (modes[:, None] + modes)
        return np.asarray(scipy.fft.idstn(spectrum, 1))

    def evaluate(source: Array) -> tuple[float, Array]:
        error = heat(source.reshape(side, side)) - target
        value = float(np.sum(error**2) + cost * source @ source) / 2
        return value, heat(error).ravel() + cost * source

    return Problem.of(evaluate, np.zeros(side**2), -150, 150)


def tomography(side: int = 128, angles: int = 30) -> Problem:
    """A density that is not negative, from few projections, with a penalty that keeps edges."""
    x, y = (2 * axis.ravel() - 1 for axis in centres(side, side))
    pixels = np.arange(side**2)
    views = []
    for angle in np.pi * (np.arange(angles) + 0.3) / angles:
        place = (x * np.cos(angle) + y * np.sin(angle) + 1.5) * side / 2
        ray, share = place.astype(int), place % 1
        views.append(scipy.sparse.coo_matrix(
            (np.r_[1 - share, share], (np.r_[ray, ray + 1], np.r_[pixels, pixels])),
            shape=(2 * side, side**2)))
    radon = scipy.sparse.vstack(views).tocsr()
    truth = ((x / 0.7) ** 2 + (y / 0.9) ** 2 < 1) - 0.6 * ((x - 0.2) ** 2 + y**2 < 0.08)
    data = measured(radon @ truth)

    def evaluate(density: Array) -> tuple[float, Array]:
        errors = radon @ density - data
        value, gradient = float(errors @ errors) / 2, radon.T @ errors
        for axis in 0, 1:
            jumps = np.diff(density.reshape(side, side), axis=axis)
            lengths = np.hypot(jumps, 0.05)
            value += float(np.sum(lengths))
            gradient -= np.diff(jumps / lengths, axis=axis, prepend=0, append=0).ravel()
        return value, gradient

    return Problem.of(evaluate, np.zeros(side**2), 0)


def assimilation(size: int = 6000, steps: int = 60) -> Problem:
    """4D-Var: the first state of Lorenz's model of 1996, from every third entry at four times."""
    tick = 0.005
    frequencies = np.arange(size // 2 + 1) / size
    spread = np.exp(-(12 * frequencies) ** 2) + 0.1  # the root of the prior's covariance

    def correlate(v: Array) -> Array:
        return np.fft.irfft(spread * np.fft.rfft(v), size)

    def run(state: Array, count: int) -> list[Array]:
        states = [state]
        for _ in range(count):
            u = states[-1]
            states.append(u + tick * ((np.roll(u, -1) - np.roll(u, 2)) * np.roll(u, 1) - u + 8))
        return states

    random = np.random.default_rng(1)
    truth = run(8 + random.standard_normal(size), 500)[-1]
    background = truth + correlate(random.standard_normal(size))
    data = measured(np.array(run(truth, steps)))
    weights = 30.0 * (np.arange(size) % 3 == 0)

    def evaluate(v: Array) -> tuple[float, Array]:
        states = run(background + correlate(v), steps)
        value, adjoint = float(v @ v) / 2, np.zeros(size)
        for k in range(steps, 0, -1):
            if k % 15 == 0:
                errors = states[k] - data[k]
                value += float(weights @ errors**2) / 2
                adjoint += weights * errors
            u = states[k - 1]
            carried = adjoint * np.roll(u, 1)
            sheared = adjoint * (np.roll(u, -1) - np.roll(u, 2))
            adjoint += tick * (np.roll(carried, 1) - np.roll(carried, -2) + np.roll(sheared, -1)
                               - adjoint)
        return value, v + correlate(adjoint)

    return Problem.of(evaluate, np.zeros(size))


def catalogue() -> Catalogue:
    kinds: list[Callable[[], Problem]] = [coefficient, waveform, control, tomography, assimilation]
    return {kind.__name__: partial(normalised, kind) for kind in kinds}
