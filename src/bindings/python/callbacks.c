/* The callbacks that the Python package gives to the C API. Each calls a method of the Python
   object that is its context. A callback made by ctypes would print an exception and drop it; these
   leave it pending, as petsc4py's own do, so that it reaches the caller of solve(). */
#include <a2gd/a2gd.h>

/* From Python's stable ABI, so that one build needs no Python and serves them all. */
typedef struct PyObject PyObject;
int PyGILState_Ensure(void);
void PyGILState_Release(int state);
PyObject* PyObject_CallMethod(PyObject* object, const char* name, const char* format, ...);
double PyFloat_AsDouble(PyObject* number);
void Py_DecRef(PyObject* object);

typedef unsigned long long Address; /* "K" in a format */

/* Stores the float that a method returned. The code -1 tells petsc4py of a pending exception. */
static PetscErrorCode Finish(int lock, PyObject* result, PetscReal* number) {
  if (result && number) *number = PyFloat_AsDouble(result);
  Py_DecRef(result);
  PyGILState_Release(lock);
  return (PetscErrorCode)(result ? 0 : -1);
}

PetscErrorCode CallProx(Tao tao, Vec w, PetscReal step, Vec x, void* object) {
  const int lock = PyGILState_Ensure();
  PyObject* result =
      PyObject_CallMethod(object, "prox", "KKdK", (Address)tao, (Address)w, step, (Address)x);
  return Finish(lock, result, NULL);
}

PetscErrorCode CallValue(Tao tao, Vec x, PetscReal* value, void* object) {
  const int lock = PyGILState_Ensure();
  return Finish(lock, PyObject_CallMethod(object, "value", "KK", (Address)tao, (Address)x), value);
}

PetscErrorCode CallEvaluate(Tao tao, Vec x, PetscReal* share, Vec gradient, void* object) {
  const int lock = PyGILState_Ensure();
  PyObject* result =
      PyObject_CallMethod(object, "evaluate", "KKK", (Address)tao, (Address)x, (Address)gradient);
  return Finish(lock, result, share);
}

PetscErrorCode CallWrite(void* object, int isError, const char* text) {
  const int lock = PyGILState_Ensure();
  return Finish(lock, PyObject_CallMethod(object, "write", "iy", isError, text), NULL);
}
