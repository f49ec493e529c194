#include "matrix_file_fixture.hpp"

namespace a2gd::test {
namespace {

using MatrixMarket = MatrixFiles;

std::string banner(const std::string& kind) { return "%%MatrixMarket matrix " + kind + '\n'; }

TEST_F(MatrixMarket, EveryStorageGivesTheSameMatrix) {
  const Values expected{4, -1, 0, -1, 5, 2, 0, 2, 6};
  for (const std::string& text : {
           banner("coordinate real symmetric") + "3 3 5\n1 1 4\n2 1 -1\n2 2 5\n3 2 2\n3 3 6\n",
           banner("coordinate integer symmetric") + "3 3 5\n3 3 6\n1 2 -1\n2 2 5\n2 3 2\n1 1 4\n",
           banner("coordinate real hermitian") + "3 3 6\n1 1 1\n2 1 -1\n2 2 5\n3 2 2\n3 3 6\n1 1 3",
           banner("coordinate real general") +
               "3 3 7\n1 1 4\n2 1 -1\n1 2 -1\n2 2 5\n3 2 2\n2 3 2\n3 3 6\n",
           banner("array real general") + "3 3\n4\n-1\n0\n-1\n5\n2\n0\n2\n6\n",
           banner("array real symmetric") + "3 3\n4\n-1\n0\n5\n2\n6\n",
           std::string("\xef\xbb\xbf%%MATRIXMARKET Matrix COORDINATE Real SYMMETRIC\r\n% note\r\n"
                       "\r\n 3\t3 5 \r\n1 1 0.4D+01\r\n2 1 -1.\r\n%\r\n2 2 +5 % five\r\n\r\n"
                       "3 2 20d-1\r\n3 3 6E0\r\n\r\n"),
       }) {
    EXPECT_EQ(matrixIn(text), expected) << text;
  }
}

TEST_F(MatrixMarket, ReadsRectangularSkewAndPatternMatrices) {
  EXPECT_EQ(matrixIn(banner("array real general") + "2 3\n1\n2\n3\n4\n5\n6\n"),
            (Values{1, 3, 5, 2, 4, 6}));
  EXPECT_EQ(matrixIn(banner("array real skew-symmetric") + "3 3\n1\n2\n3\n"),
            (Values{0, -1, -2, 1, 0, -3, 2, 3, 0}));
  EXPECT_EQ(matrixIn(banner("coordinate pattern general") + "1 3 2\n1 1\n1 3\n"),
            (Values{1, 0, 1}));
}

TEST_F(MatrixMarket, NamesTheLineOfEachFault) {
  const std::string general = banner("coordinate real general");
  const std::string start = general + "2 2 4\n1 1 1\n1 2 1\n2 1 1\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {"2 2 1\n1 1 1\n", ":1: expected a banner"},
      {general, ":1: the file ends before the size line"},
      {banner("coordinate complex general"), ":1: the matrix is complex"},
      {banner("coordinate real"), ":1: the banner has nothing"},
      {banner("array real symmetric") + "2 3\n", ":2: the matrix is 2 x 3, not square"},
      {general + "0 0 0\n", ":2: the number of rows"},
      {general + "99999999999999999999 1 1\n", ":2: the number of rows"},
      {general + "2000000000 2000000000 1\n1 1 1\n",
       ":2: the size 2000000000 x 2000000000 is past"},
      {general + "2 2 900000000000\n1 1 1\n", ":2: the size line calls for 900000000000"},
      {banner("array real general") + "2000000000 2000000000\n1\n", "is it truncated?"},
      {start, ":2: the size line calls for 4 entries, but the file has 3; is it truncated?"},
      {start + "2 2 1\n2 2 1\n", "but the file has 5"},
      {start + "2 2", ":6: the line ends before the value"},
      {start + "2 2 NaN\n", ":6: the value 'NaN' is not a finite number"},
      {start + "2 2 1e999\n", ":6: the value"},
      {start + "2 2 1e200\n", "their squares overflow"},
      {start + "0 2 1\n", ":6: the row index must be a whole number from 1 to 2, not '0'"},
      {start + "2 3 1\n", ":6: the column index"},
      {start + "2 2 1 0\n", ":6: unexpected '0'"},
      {banner("coordinate real symmetric") + "2 2 4\n2 1 1\n1 1 3\n2 2 3\n1 2 1\n",
       ":1: symmetric storage lists one triangle"},
  };
  for (const auto& [text, cause] : cases) EXPECT_CONTAINS(faultIn(text, "a.mtx"), cause);
}

TEST_F(MatrixMarket, ReadsVectorsAsColumnsRowsOrEntries) {
  for (const std::string& text :
       {banner("array real general") + "3 1\n1\n0\n3\n",
        banner("array real general") + "1 3\n1\n0\n3\n",
        banner("coordinate real general") + "3 1 3\n3 1 1\n1 1 1\n3 1 2"}) {
    const std::string path = write(text);
    EXPECT_EQ(vectorAt(path, 3), (Values{1, 0, 3}));
    EXPECT_CONTAINS(errorOf([&] { vectorAt(path, 4); }), ":2: the vector's length is 3");
  }
  const std::string square = write(banner("array real general") + "2 2\n1\n2\n3\n4\n");
  EXPECT_CONTAINS(errorOf([&] { vectorAt(square, 4); }), "expected one column or one row");
}

}  // namespace
}  // namespace a2gd::test
