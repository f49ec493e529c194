"""FEniCSx: the surface of least area over a round obstacle, with multigrid as the metric.

    mpiexec -n 2 python3 minimal_surface.py -cells 128 -tao_monitor -output surface.xdmf

Away from the obstacle the surface is a catenoid, which gives the boundary values and the error.
"""
from __future__ import annotations

import sys

import petsc4py

petsc4py.init(sys.argv)

import numpy as np  # noqa: E402
import ufl  # noqa: E402
from dolfinx import fem, io, mesh  # noqa: E402
from dolfinx.fem import petsc as assembly  # noqa: E402
from mpi4py import MPI  # noqa: E402
from numpy.typing import NDArray  # noqa: E402
from petsc4py import PETSc  # noqa: E402

import a2gd  # noqa: E402

Array = NDArray[np.float64]
CONTACT = 0.4  # the radius at which the surface leaves the obstacle
NECK = 0.25  # the catenoid's


def catenoid(radius: Array) -> Array:
    return np.asarray(-NECK * np.arccosh(radius / NECK))


def obstacle(point: Array) -> Array:
    """A paraboloid that touches the catenoid."""
    curvature = NECK / np.sqrt(CONTACT**2 - NECK**2) / CONTACT
    top = catenoid(np.array(CONTACT)) + curvature * CONTACT**2 / 2
    return np.asarray(top - curvature * (point[0]**2 + point[1]**2) / 2)


def exact(point: Array) -> Array:
    radius = np.hypot(point[0], point[1])
    return np.where(radius < CONTACT, obstacle(point), catenoid(np.maximum(radius, CONTACT)))


options = PETSc.Options()
cells = options.getInt("cells", 64)
square = mesh.create_rectangle(MPI.COMM_WORLD, [np.full(2, -1.0), np.ones(2)], [cells, cells])
space = fem.FunctionSpace(square, ("Lagrange", 1))
height, reference, lower, upper = (fem.Function(space) for _ in range(4))
reference.interpolate(exact)

# Equal bounds hold the boundary values.
edge = fem.locate_dofs_geometrical(space, lambda point: np.isclose(abs(point).max(axis=0), 1))
lower.interpolate(obstacle)
upper.x.array[:] = np.inf
lower.x.array[edge] = upper.x.array[edge] = reference.x.array[edge]

area = ufl.sqrt(1 + ufl.dot(ufl.grad(height), ufl.grad(height))) * ufl.dx(degree=0)
variation = ufl.derivative(area, height)
area_form, gradient_form, hessian_form = fem.form(
    [area, variation, ufl.derivative(variation, height)])
gradient_buffer = assembly.create_vector(gradient_form)


def move_to(x: PETSc.Vec) -> None:
    x.copy(height.vector)
    height.x.scatter_forward()


def evaluate(tao: PETSc.TAO, x: PETSc.Vec, gradient: PETSc.Vec) -> float:
    """Returns the area over this rank's cells; the solver adds them up."""
    move_to(x)
    with gradient_buffer.localForm() as entries:
        entries.set(0)
    assembly.assemble_vector(gradient_buffer, gradient_form)
    gradient_buffer.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    gradient_buffer.copy(gradient)
    return float(fem.assemble_scalar(area_form))


def hessian(tao: PETSc.TAO, x: PETSc.Vec, matrix: PETSc.Mat, _: PETSc.Mat) -> None:
    move_to(x)
    matrix.zeroEntries()
    assembly.assemble_matrix(matrix, hessian_form, [fem.dirichletbc(reference, edge)])
    matrix.assemble()


solution = height.vector.duplicate()
solution.set(reference.vector.min()[1])  # flat; the solver lifts it into the bounds

solver = PETSc.TAO().create(square.comm)
solver.setType("a2gd")
solver.setSolution(solution)
a2gd.setLocalObjectiveAndGradient(solver, evaluate)
solver.setHessian(hessian, assembly.create_matrix(hessian_form))
solver.setVariableBounds(lower.vector, upper.vector)
solver.setTolerances(gatol=1e-8, grtol=0)
metric = a2gd.getPC(solver)
assert metric is not None
metric.setType("hypre" if PETSc.Sys.hasExternalPackage("hypre") else "gamg")
solver.setFromOptions()
solver.solve()

move_to(solution)
if options.hasName("output"):
    with io.XDMFFile(square.comm, options["output"], "w") as file:
        file.write_mesh(square)
        file.write_function(height)
PETSc.Sys.Print(f"area: {solver.getObjectiveValue():.8f}",
                f"evaluations: {a2gd.getStatistics(solver).evaluations}",
                f"error: {(solution - reference.vector).norm(PETSc.NormType.INFINITY):.2e}",
                sep="\n")
sys.exit(solver.getConvergedReason() <= 0)
