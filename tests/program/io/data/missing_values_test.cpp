#include "data_fixture.hpp"

namespace a2gd::test {
namespace {

TEST_F(DataFiles, MarksAmongNumbersAreGaps) {
  for (const char* mark : {"-", "--", ".", "None", "\u2013", "n.a.", "NONE", "#DIV/0!", "\\N"}) {
    const std::string rows =
        concat(mark, ",u,no\n1.5,v,yes\n", mark, ",w,no\n", mark, ",w,no\n2,", mark, ",no\n");
    for (const std::string& text : {rows, "x,c,y\n" + rows}) {
      const DataSet data = train(text);
      EXPECT_EQ(data.schema.columns[0].role, CsvColumn::Role::Numeric) << text;
      EXPECT_EQ(data.schema.columns[1].categories.size(), 2U) << text;
      EXPECT_EQ(allReduce(PETSC_COMM_WORLD, static_cast<int>(data.dropped.size())), 3) << text;
      EXPECT_EQ(apply(data.schema, text), spelledOut(data)) << text;
    }
  }
  EXPECT_EQ(spelledOut(train("x,y\n1,0\n2,.\n3,1\n")), "- 0:1|+ 0:3|");
  EXPECT_EQ(spelledOut(train("x,y\n1,+\n2,-\n")), "- 0:1|+ 0:2|");
  EXPECT_EQ(spelledOut(train("x,y\n1,1\n2,None\n")), "- 0:1|+ 0:2|");
}

TEST_F(DataFiles, NumbersThatStartAfterTheSampleAreNumbers) {
  const std::string gaps = tableOf("x,c,y", 1200, [](int) { return std::string("-,gone,no"); });
  const DataSet data = train(gaps + "2 mg,u,no\n3 mg,u,yes\n");
  EXPECT_EQ(spelledOut(data), "- 0:2 1:1|+ 0:3 1:1|");
  EXPECT_EQ(data.schema.columns[1].categories, Words{"u"});
}

TEST_F(DataFiles, LosingOverATenthOfTheRowsIsAWarning) {
  const auto withGaps = [](int gaps) {
    return tableOf("x,ward,y", 20,
                   [&](int i) { return concat(i ? "1.5," : ",", i < gaps ? "," : "B,", i % 2); });
  };
  const DataSet few = train(withGaps(2));
  EXPECT_CONTAINS(asLines(few.notes), "missing values (rows): 'ward' (2), 'x' (1)");
  EXPECT_EQ(few.warnings, Words());
  EXPECT_CONTAINS(asLines(train(withGaps(3)).warnings),
                  "3 of 20 rows are dropped for missing values in column 'ward' (3), 'x' (1); keep "
                  "them with -missing_values impute");
  EXPECT_CONTAINS(asLines(readNew(few.schema, withGaps(3)).warnings),
                  "3 of 20 rows get no prediction");
  expectRefused({{withGaps(19), "one class"}, {withGaps(19), "19 of 20 rows are dropped"}});
}

TEST_F(DataFiles, ImputationUsesTheMeanAndACategoryOfItsOwn) {
  const std::string text = "x,c,y\n0,u,no\n-,?,yes\n6,,no\n100,v,\n";
  options_.impute = true;
  const DataSet data = train(text);
  EXPECT_EQ(spelledOut(data), "- 1:1|+ 0:3 2:1|- 0:6 2:1|");
  EXPECT_EQ(spelledOut(train("x,blank,y\n1,,no\n2,,yes\n")), "- 0:1|+ 0:2|");
  options_.standardize = options_.ordinal = true;  // x is 0, 3, 6 and c is 0, 1, 1
  EXPECT_EQ(spelledOut(train(text)),
            "- 0:-1.22474 1:-1.41421|+ 1:0.707107|- 0:1.22474 1:0.707107|");

  options_ = {};
  EXPECT_EQ(apply(data.schema, "x,c\nNA,NA\n1,new\n"), "? 0:3 2:1|? 0:1|");
  const DataSchema dropping = train("x,c,y\n1,u,no\n4,v,yes\n").schema;
  EXPECT_EQ(apply(dropping, "x,c\nNA,NA\n1,u\n"), "? 0:1 1:1|");
  options_.impute = true;
  EXPECT_EQ(apply(dropping, "x,c\nNA,NA\n1,u\n"), "? 0:2.5|? 0:1 1:1|");
}

}  // namespace
}  // namespace a2gd::test
