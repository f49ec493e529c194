#include "matrix_file_fixture.hpp"

namespace a2gd::test {
namespace {

using NumberTable = MatrixFiles;

TEST_F(NumberTable, EveryWayOfSavingGivesTheSameMatrix) {
  for (const char* text : {
           "1.5 0\n-2 4\n5 6\n",
           "# made by savetxt, at 12:00\n   1.5e+00   0\n\n  -2D0 \t 4 # note\n% more\n 5 6",
           "Run notes\nu v\n1.5 0\n-2 4\n5 6\n",
           "1.5,0\r\n-2,4\r\n5,6\r\n",
           "\xef\xbb\xbfu, v\n1.5, 0\n,\n-2, 4\n5, 6\n",
           "first value\tsecond value\n1,5\t0\n-2\t4\n5\t6\n",
           "Title\nu;v;\n1,5;0;\n-2;4;\n5;6;\n",
           "\"V1\" \"V2\"\n1.5 0\n-2 4\n5 6\n",
           "\"V1\" \"V2\"\n\"1\" 1.5 0\n\"2\" -2 4\n\"3\" 5 6\n",
           "V1\tV2\n1\t1.5\t0\n2\t-2\t4\n3\t5\t6\n",
           "u,v\n1.5,0,\n-2,4,\n5,6,\n",
           ",0,1\n0,1.5,0\n1,-2,4\n2,5,6\n",
           "\"\",\"V1\",\"V2\"\n\"a\",1.5,0\n\"b\",-2,4\n\"c\",5,6\n",
       }) {
    EXPECT_EQ(matrixIn(text), (Values{1.5, 0, -2, 4, 5, 6})) << text;
  }
}

TEST_F(NumberTable, ReadsVectors) {
  for (const char* text : {"0\n2.5\n0\n", "b\n0\n2.5\n0", "0 2.5 0\n", "0,2.5,0\n",
                           "\"b\"\n\"0\"\n\"2.5\"\n\"0\"\n", ",0\n0,0\n1,2.5\n2,0\n"}) {
    EXPECT_EQ(vectorAt(write(text), 3), (Values{0, 2.5, 0})) << text;
  }
}

TEST_F(NumberTable, HugeValuesMayBeBoundsButNoRightHandSide) {
  const std::string path = write("1e200\n0\n");
  EXPECT_EQ(vectorAt(path, 2), (Values{1e200, 0}));
  EXPECT_CONTAINS(errorOf([&] { readRhs(path, vectorOfLength(2)); }), "squares overflow");
}

TEST_F(NumberTable, NamesTheLineOfEachFault) {
  EXPECT_CONTAINS(faultIn("1 2\n3 4\n5 6\n7\n"), ":4: this row has 1 fields, not 2");
  EXPECT_CONTAINS(faultIn("1,2\n3,4\n5,6\n7,8,9\n"), ":4: this row has 3 fields, not 2");
  EXPECT_CONTAINS(faultIn("1,2\n3,4\n5,\n"), ":3: '' in column 2 is not a finite number");
  EXPECT_CONTAINS(faultIn("nan\n1\n2\n"), ":1: 'nan' in column 1");
  EXPECT_CONTAINS(faultIn("x,2\n3,4\n"), ":1: 'x' in column 1");
  EXPECT_CONTAINS(faultIn("0,1,2,3\n4,5,6,7\n"), ":1: 0, 1, 2, ... could be a header");
  EXPECT_CONTAINS(faultIn("0,1\n4.0,5.5\n6.0,7.0\n"), ":1: 0, 1, 2, ... could be a header");
  EXPECT_CONTAINS(faultIn("MATLAB 5.0 MAT-file, Platform"), "is a MATLAB binary file");
  EXPECT_CONTAINS(faultIn(std::string(257, 'a') + "ustar" + '\0'), "its tar data cannot be read");
  EXPECT_CONTAINS(faultIn("u,v\n"), "no rows");
}

}  // namespace
}  // namespace a2gd::test
