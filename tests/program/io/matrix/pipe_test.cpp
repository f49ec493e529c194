#include <sys/stat.h>

#include <fstream>
#include <thread>

#include "io/bytes/pipe_spool.hpp"
#include "matrix_file_fixture.hpp"

namespace a2gd::test {
namespace {

TEST_F(MatrixFiles, APipeReachesEveryRankOnOneNodeOrMany) {
  std::string table;
  Values expected;
  for (int row = 0; row < 300; ++row) {
    table += concat("# ", std::string(4000, 'x'), '\n', row + 1, " 0.5\n");
    expected.insert(expected.end(), {row + 1.0, 0.5});
  }
  for (const MPI_Comm node : {PETSC_COMM_WORLD, PETSC_COMM_SELF}) {
    const std::string path = write("", concat("pipe", sizeOf(node), node == PETSC_COMM_SELF)) + "_";
    std::thread writer;
    if (rankOf(PETSC_COMM_WORLD) == 0) {
      EXPECT_EQ(mkfifo(path.c_str(), 0600), 0);
      writer = std::thread([&] { std::ofstream(path) << table; });
    }
    spoolPipe(PETSC_COMM_WORLD, node, path);
    if (writer.joinable()) writer.join();
    EXPECT_EQ(matrixAt(path), expected);
  }
}

}  // namespace
}  // namespace a2gd::test
