#include <petscviewer.h>

#include <cstring>

#include "matrix_file_fixture.hpp"
#include "support/random.hpp"

namespace a2gd::test {
namespace {

using PetscBinary = MatrixFiles;

/// The integers at the given width, then the reals, as PETSc stores them.
std::string bigEndian(int width, const std::vector<std::int64_t>& integers, const Values& reals) {
  std::string bytes;
  const auto append = [&bytes](std::uint64_t word, int size) {
    while (size-- > 0) bytes += static_cast<char>(word >> (8 * size));
  };
  for (const std::int64_t value : integers) append(value, width);
  for (const double value : reals) {
    std::uint64_t word = 0;
    std::memcpy(&word, &value, sizeof word);
    append(word, sizeof word);
  }
  return bytes;
}

Owned<PetscViewer> openBinary(const std::string& path, PetscFileMode mode) {
  Owned<PetscViewer> viewer;
  A2GD_CALL(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path.c_str(), mode, viewer.out()));
  return viewer;
}

TEST_F(PetscBinary, ReadsAMatrixAndAVectorThatPetscWrote) {
  const std::string text =
      write("%%MatrixMarket matrix coordinate real general\n4 2 3\n1 2 0.1\n4 1 -3\n4 2 7\n");
  const Owned<Mat> sparse = readMatrix(PETSC_COMM_WORLD, text).matrix;
  Owned<Mat> dense;
  A2GD_CALL(MatConvert(sparse, MATDENSE, MAT_INITIAL_MATRIX, dense.out()));
  const Owned<Vec> vec = vectorOfLength(4);
  A2GD_CALL(MatGetColumnVector(sparse, vec, 1));
  for (const Mat matrix : {sparse.get(), dense.get()}) {
    const std::string path = write("", "system.dat");
    {
      const Owned<PetscViewer> viewer = openBinary(path, FILE_MODE_WRITE);
      A2GD_CALL(PetscViewerPushFormat(viewer, PETSC_VIEWER_NATIVE));
      A2GD_CALL(MatView(matrix, viewer));
      A2GD_CALL(PetscViewerPopFormat(viewer));
      A2GD_CALL(VecView(vec, viewer));
    }
    checkMpi(MPI_Barrier(PETSC_COMM_WORLD));
    EXPECT_EQ(matrixAt(path), (Values{0, 0.1, 0, 0, 0, 0, -3, 7}));
    EXPECT_EQ(vectorAt(path, 4), (Values{0.1, 0, 0, 7}));
  }
}

TEST_F(PetscBinary, ReadsEitherIndexWidthAndRefusesEveryTruncation) {
  for (const int width : {4, 8}) {
    const std::string bytes = bigEndian(width, {MAT_FILE_CLASSID, 2, 2, 2, 1, 1, 1, 0}, {5, 6});
    EXPECT_EQ(matrixIn(bytes), (Values{0, 5, 6, 0}));
    for (std::size_t size = width; size < bytes.size(); size += 3) {
      EXPECT_CONTAINS(faultIn(bytes.substr(0, size)), "truncated");
    }
  }
}

TEST_F(PetscBinary, CountsTheEntriesWhereTheHeaderCannot) {
  for (const int width : {4, 8}) {
    const std::int64_t largest = width == 4 ? INT32_MAX : INT64_MAX;
    const std::string matrix =
        bigEndian(width, {MAT_FILE_CLASSID, 2, 2, largest, 2, 1, 0, 1, 1}, {4, 5, 6});
    const std::string path = write(matrix + bigEndian(width, {VEC_FILE_CLASSID, 2}, {7, 8}));
    EXPECT_EQ(matrixAt(path), (Values{4, 5, 0, 6}));
    EXPECT_EQ(vectorAt(path, 2), (Values{7, 8}));
    EXPECT_CONTAINS(faultIn(matrix.substr(0, matrix.size() - 1)), "truncated");
  }
}

TEST_F(PetscBinary, NamesEachFault) {
  const auto fault = [this](std::vector<std::int64_t> integers, const Values& reals) {
    integers.insert(integers.begin(), MAT_FILE_CLASSID);
    return faultIn(bigEndian(4, integers, reals));
  };
  EXPECT_CONTAINS(fault({-2, 2, 2}, {}), "byte 4: the number of rows");
  EXPECT_CONTAINS(fault({2000000000, 2000000000, 2000000000}, {}), "truncated");
  EXPECT_CONTAINS(fault({2000000000, 2000000000, -1}, {}), "the size is past");
  EXPECT_CONTAINS(fault({1, 2000000000, 1, 1, 0}, {1}), "past the limit");
  EXPECT_CONTAINS(fault({2, 2, 2, 1, 2000000000, 0, 1}, {5, 6}), "byte 20: the length of a row");
  EXPECT_CONTAINS(fault({2, 2, 2, 1, 0, 0, 1}, {5, 6}), "the rows have 1 entries, not 2");
  EXPECT_CONTAINS(fault({2, 2, 2, 1, 1, 0, 2}, {5, 6}), "byte 28: the column index");
  EXPECT_CONTAINS(fault({2, 2, 2, 1, 1, 0, 1}, {5, NAN}), "byte 40: the value");
  EXPECT_CONTAINS(fault({2, 2, 2, 1, 1, 0, 1}, {5, 0, 6, 0}), "complex");
  EXPECT_CONTAINS(faultIn(bigEndian(4, {VEC_FILE_CLASSID, 1}, {1})), "holds no matrix");
}

TEST_F(PetscBinary, PetscLoadsWhatIsWritten) {
  const Values values{1, 2, 3, 4, 5, 6};
  const std::string matrixPath = write("", "a.petsc");
  writeDenseMatrix(PETSC_COMM_WORLD, matrixPath, 3, 2, values.data());
  Owned<Mat> matrix;
  A2GD_CALL(MatCreate(PETSC_COMM_WORLD, matrix.out()));
  A2GD_CALL(MatLoad(matrix, openBinary(matrixPath, FILE_MODE_READ)));
  const Owned<Vec> column = vectorOfLength(3);
  A2GD_CALL(MatGetColumnVector(matrix, column, 1));

  const std::string vectorPath = write("", "x.bin");
  writeVector(vectorPath, column);
  const Owned<Vec> loaded = vectorOfLength(3);
  A2GD_CALL(VecLoad(loaded, openBinary(vectorPath, FILE_MODE_READ)));
  EXPECT_EQ(valuesOf(loaded), (Values{2, 4, 6}));
}

TEST_F(MatrixFiles, EveryOutputFormatReadsBackExactly) {
  RandomStream random(4, 0);
  for (const PetscInt columns : {1, 2, 5}) {
    Values values(static_cast<std::size_t>(7) * columns);
    for (double& value : values) value = random.normal() * std::exp(30 * random.normal());
    for (const char* name : {"a.mtx", "a.petsc", "a.csv", "a.txt"}) {
      const std::string path = write("", name);
      writeDenseMatrix(PETSC_COMM_WORLD, path, 7, columns, values.data());
      EXPECT_EQ(matrixAt(path), values) << name;
    }
  }
}

}  // namespace
}  // namespace a2gd::test
