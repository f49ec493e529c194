#include "matrix_file_fixture.hpp"

namespace a2gd::test {
namespace {

class RutherfordBoeing : public MatrixFiles {
#if !defined(A2GD_HAVE_RBIO)
  void SetUp() override { GTEST_SKIP() << "built without RBio"; }
#endif
};

std::string boeingFile(const std::string& typeAndSizes, const std::string& body) {
  return "A title|key\n 3 1 1 1\n" + typeAndSizes + " 0\n(40I2)  (40I2)  (3E15.7)\n" + body;
}

TEST_F(RutherfordBoeing, ReadsEachKindOfStorage) {
  const std::string lower = " 1 3 4\n 1 2 2\n 4.0E+00 -1.5D+00 3\n";
  EXPECT_EQ(matrixIn(boeingFile("rsa 2 2 3", lower)), (Values{4, -1.5, -1.5, 3}));
  EXPECT_EQ(matrixIn(boeingFile("RUA 2 2 3", lower)), (Values{4, 0, -1.5, 3}));
  EXPECT_EQ(matrixIn(boeingFile("rra 3 2 3", lower)), (Values{4, 0, -1.5, 3, 0, 0}));
  EXPECT_EQ(matrixIn(boeingFile("iza 2 2 1", " 1 2 2\n 2\n 7\n")), (Values{0, -7, 7, 0}));
  const std::string pattern = write(boeingFile("psa 2 2 2", " 1 3 3\n 1 2\n"));
  EXPECT_EQ(matrixAt(pattern), (Values{1, 1, 1, 0}));
  EXPECT_TRUE(readMatrix(PETSC_COMM_WORLD, pattern).pattern);
}

TEST_F(RutherfordBoeing, ReadsHarwellBoeingFieldsThatTouch) {
  EXPECT_EQ(matrixIn("Old\r\n 4 1 1 1 1\r\nRSA 2 2 3 0\r\n(80I1)  (80I1)  (1P,3D8.1)  (2F4.1)\r\n"
                     "F 1 0\r\n134\r\n122\r\n 4.0D+00-1.5D+00 3.0D+00\r\n 1.0 2.0\r\n"),
            (Values{4, -1.5, -1.5, 3}));
}

TEST_F(RutherfordBoeing, ReadsFortransExponents) {
  for (const char* values :
       {" 0.4E 01 0.1-100 -0.3+101\n", "  0.4000000D  1  0.1000000-100-0.30000000+101\n"}) {
    EXPECT_EQ(matrixIn(boeingFile("rsa 2 2 3", std::string(" 1 3 4\n 1 2 2\n") + values)),
              (Values{4, 1e-101, 1e-101, -3e100}));
  }
}

TEST_F(RutherfordBoeing, NamesEachFault) {
  const auto fault = [this](const char* typeAndSizes, const char* body) {
    return faultIn(boeingFile(typeAndSizes, body));
  };
  EXPECT_CONTAINS(fault("csa 2 2 3", ""), "input:3: the matrix is complex");
  EXPECT_CONTAINS(fault("rse 2 2 3", ""), "input:3: the matrix is a list of element");
  EXPECT_CONTAINS(fault("rsa 3 2 3", ""), "not square");
  EXPECT_CONTAINS(fault("rsa 2 2 99999999999", " 1 3 4\n 1 2\n"), "input:6: the file is truncated");
  EXPECT_CONTAINS(fault("rra 2000000000 1 1", " 1 2\n 1\n 1\n"), "past the limit");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 3 4\n 1 3 2\n"), "input:6: '3' among the row indices");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 3 4\n 1 2 2\n 1 NaN 1\n"), "input:7: 'NaN' among");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 3 4 4\n"), "input:5: more column pointers");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 2 4\n 1 1 2\n 1 1 1\n"), "above the diagonal");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 3 4\n 1 1 2\n 1 1 1\n"), "a row twice");
  EXPECT_CONTAINS(fault("rsa 2 2 3", " 1 3 3\n 1 2 2\n 1 1 1\n"), "column pointers do not rise");
}

}  // namespace
}  // namespace a2gd::test
