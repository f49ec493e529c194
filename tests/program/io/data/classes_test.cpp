#include "data_fixture.hpp"

namespace a2gd::test {
namespace {

TEST_F(DataFiles, SeveralClassesAreSortedAndNumberedAlikeOnAllRanks) {
  const DataSet sparse = train("10 1:1\n9 1:2\n+10.0 1:3\n-1 1:4\n2 1:5\n");
  EXPECT_EQ(sparse.schema.classes, (Words{"-1", "2", "9", "10"}));
  EXPECT_EQ(spelledOut(sparse), "D 0:1|C 0:2|D 0:3|A 0:4|B 0:5|");
  EXPECT_EQ(apply(sparse.schema, "9 1:1\n1:2\n"), "C 0:1|? 0:2|");
  expectRefused(sparse.schema, {{"9 1:1\n3 1:1\n", "f:2: the label '3' is none of the model's"}});

  const std::string text = "x,y\n1,severe\n2,None\n3,mild\n4,?\n5,mild.\n";
  EXPECT_EQ(train(text).schema.classes, (Words{"mild", "None", "severe"}));
  EXPECT_EQ(spelledOut(train(text)), "C 0:1|B 0:2|A 0:3|A 0:5|");
  options_.positiveLabel = "mild";
  expectRefused({{text, "-positive_label mild needs two classes"}});
}

TEST_F(DataFiles, LabelsThatAreNoClassesAreRefused) {
  const auto labeled = [](int rows, auto label) {
    return tableOf("x,y", rows, [&](int i) { return concat(i % 7, ',', label(i)); });
  };
  const std::string halves = labeled(30, [](int i) { return i % 3 * 0.5; });
  expectRefused({{halves, "a continuous quantity, such as '0.5' (column 'y' is the label"},
                 {"0.25 1:1\n1 1:2\n3 1:1\n", "continuous"},
                 {labeled(40, [](int i) { return concat('P', i); }), "look like identifiers"},
                 {labeled(40, [](int i) { return i; }), "look like identifiers"},
                 {labeled(400, [](int i) { return 18 + i % 60; }), "a quantity, from 18 to 77"},
                 {labeled(900, [](int i) { return concat('c', i % 200); }), "-max_classes 200"},
                 {labeled(30000, [](int i) { return i; }), "more than 1000 different labels"}});
  EXPECT_EQ(train(labeled(900, [](int i) { return 1 + i % 105; })).schema.classes.size(), 105U);
  EXPECT_EQ(train("x,y\n1,0.5\n2,1.5\n").schema.classes, (Words{"0.5", "1.5"}));
  options_.maxClasses = 3;
  EXPECT_EQ(train(halves).schema.classes, (Words{"0", "0.5", "1"}));
  options_.maxClasses = 2;
  expectRefused({{halves, "more than 2 different labels"}});
}

TEST_F(DataFiles, AStrayLabelIsPointedOut) {
  const std::string text =
      tableOf("x,y", 12, [](int i) { return concat(i, i % 2 ? ",yes" : ",no"); });
  EXPECT_CONTAINS(asLines(train(text + "5,yse\n").warnings), "f:14: the label 'yse', in 1 row");
  EXPECT_CONTAINS(asLines(train(text + "5,-\n6,-\n7,-\n").warnings), "f:14: the label '-', in 3");
  EXPECT_EQ(train(text + "5,none\n6,none\n7,none\n").warnings, Words());
}

TEST_F(DataFiles, LabelsInAnotherLetterCaseAreOne) {
  const std::string text = "x,y\n1,Yes\n2,ÉCHEC\n3,yes\n4,échec\n5,yes\n6,échec\n";
  const DataSet data = train(text);
  EXPECT_EQ(data.schema.classes, (Words{"yes", "échec"}));
  EXPECT_EQ(spelledOut(data), "- 0:1|+ 0:2|- 0:3|+ 0:4|- 0:5|+ 0:6|");
  EXPECT_CONTAINS(asLines(data.notes), "'Yes' as 'yes' (-letter_case keep");
  EXPECT_EQ(apply(data.schema, "x,y\n1,Échec\n"), "+ 0:1|");
  expectRefused({{"x,y\n1,AA\n2,aa\n", "-letter_case keep"}});

  const std::string letters = "x,z\n1,y\n2,Y\n3,n\n";
  EXPECT_EQ(spelledOut(train(letters)), "C 0:1|B 0:2|A 0:3|");
  EXPECT_CONTAINS(asLines(train(letters).warnings), "-letter_case merge reads 'Y' as 'y'");
  options_.letterCase = LetterCase::MergeAll;
  EXPECT_EQ(spelledOut(train(letters)), "+ 0:1|+ 0:2|- 0:3|");
  options_.letterCase = LetterCase::Keep;
  EXPECT_EQ(train(text).schema.classes.size(), 4U);
}

}  // namespace
}  // namespace a2gd::test
