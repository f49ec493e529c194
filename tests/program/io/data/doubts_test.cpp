// Files that could be read in more than one way, and what is said of them.
#include "data_fixture.hpp"

namespace a2gd::test {
namespace {

std::ptrdiff_t rowsOf(const DataSet& data) {
  const std::string text = spelledOut(data);
  return std::count(text.begin(), text.end(), '|');
}

TEST_F(DataFiles, AHeaderWhoseLastNameIsAClassIsFoundOrWarnedOf) {
  const auto words = [](int i) {
    return concat(i % 2 ? "red," : "blue,", i % 3 ? "am," : "pm,", i % 4 ? "spam" : "ham");
  };
  EXPECT_EQ(rowsOf(train(tableOf("colour,time,spam", 12, words))), 12);
  const DataSet rare = train(tableOf("green,am,spam", 12, words));
  EXPECT_EQ(rowsOf(rare), 13);
  EXPECT_EQ(asLines(rare.warnings), "");
  EXPECT_EQ(
      rowsOf(train(tableOf("0,1,2", 9, [](int i) { return concat(i, ".5,", i, ".1,", i % 3); }))),
      9);
  for (const std::string& text :
       {tableOf("0,1,2", 9, [](int i) { return concat(i % 4, ',', i % 2, ',', i % 3); }),
        tableOf("colour,y", 9,
                [](int i) { return concat(i % 2 ? "red," : "blue,", i % 3 ? 'y' : 'n'); })}) {
    const DataSet data = train(text);
    EXPECT_EQ(rowsOf(data), 10);
    EXPECT_CONTAINS(asLines(data.warnings), "give -header 1");
  }
}

TEST_F(DataFiles, RepeatsOfTheHeaderAreSkippedButNotThoseOfARow) {
  const DataSet data = train("c,y\nu,no\nv,yes\nc,y\nu,yes\nc,y\nv,no\n");
  EXPECT_EQ(spelledOut(data), "- 0:1|+ 1:1|+ 0:1|- 1:1|");
  EXPECT_CONTAINS(asLines(data.notes), "repeats of the header that are skipped: 2, from ");
  EXPECT_EQ(apply(data.schema, "c\nu\nc\nv\n"), "? 0:1|? 1:1|");
  const std::string ofR = "u v y\n1 1.5 2 a\n2 2.5 3 b\n3 0.5 4 a\n",
                    ofPandas = "0,1,2\n0.5,1.5,0\n1.5,2.5,1\n";
  for (const std::string& half : {ofR, ofPandas}) {
    EXPECT_EQ(spelledOut(train(half + half)), spelledOut(train(half)) + spelledOut(train(half)));
  }
  EXPECT_EQ(rowsOf(train("u,no\nv,yes\nu,no\nv,no\n")), 4);
}

TEST_F(DataFiles, AbsentFieldsAreMissingValues) {
  options_.labelColumn = "y";
  options_.impute = true;
  const DataSet data = train("y,x,note,place\na,1,p,north\nb,2,q\na,3,p\nb,4,q\na\n");
  EXPECT_CONTAINS(asLines(data.warnings), "f:3: this row has fewer than 4 fields");
  EXPECT_EQ(spelledOut(data),
            spelledOut(train("y,x,note,place\na,1,p,north\nb,2,q,\na,3,p,\nb,4,q,\na,,,\n")));
}

TEST_F(DataFiles, ArffNamesItsColumnsOrIsReadAsCsv) {
  const std::string text =
      "@relation t\n@attribute x numeric\n@attribute y {a,b}\n@data\n1,a\n2,b\n%\n";
  const DataSet data = train(text);
  EXPECT_EQ(data.schema.columns[0].name, "x");
  EXPECT_EQ(apply(data.schema, text), "- 0:1|+ 0:2|");
  options_.header = false;
  options_.skipLines = 4;
  EXPECT_EQ(spelledOut(train(text)), "- 0:1|+ 0:2|");
}

TEST_F(DataFiles, ArffHasEscapesAndCommentsInsideLines) {
  const DataSet data = train(
      "@relation t\n@attribute 'it\\'s' {1,2}\n@attribute s string\n@attribute y {a,b}\n@data\n"
      "1,\"5% \\\"x\\\"\",a % it's checked\n2,'z',b\n");
  EXPECT_EQ(data.schema.columns[0].name, "it's");
  EXPECT_EQ(data.schema.columns[1].categories, (Words{"5% \"x\"", "z"}));
  EXPECT_EQ(spelledOut(data), "- 0:1 2:1|+ 1:1 3:1|");
}

TEST_F(DataFiles, ApostrophesSwallowNoDelimiter) {
  EXPECT_EQ(train("a,b,y\n'tis,dogs',0\nu,v,1\n").schema.columns[1].categories,
            (Words{"dogs'", "v"}));
}

TEST_F(DataFiles, AModelWithQuotesInItsWordsKeepsThem) {
  DataSchema schema = train("c,y\nu,no\nv,yes\n").schema;
  schema.columns[0].categories = {"'u'", "'v'"};
  EXPECT_EQ(apply(schema, "c,y\n'v',no\n"), "- 1:1|");
}

TEST_F(DataFiles, AGuessedEncodingIsNamedAndMergesNothing) {
  // In Windows-1252 the first two differ only in case, and the last two are undefined.
  const std::string gbk = "c,y\nUP,1\nup,1\n\xc4\xcf,0\n\xc4\xef,1\n";
  const DataSet guessed = train(gbk + "\xb0\x81,0\n\xb0\x8d,1\n");
  EXPECT_EQ(guessed.schema.columns[0].categories.size(), 5U);
  EXPECT_CONTAINS(asLines(guessed.warnings), "f:4: this line is not UTF-8");
  EXPECT_EQ(train("x,y\n1,\xc4\xcf\n2,\xc4\xef\n").schema.classes.size(), 2U);

  options_.encoding = "gbk";
  const DataSet named = train(gbk);
  EXPECT_EQ(named.schema.columns[0].categories, (Words{"up", "南", "娘"}));
  EXPECT_EQ(asLines(named.warnings), "");
  options_.encoding = "CP1258";
  EXPECT_EQ(train("x,y\n1,yes\n2,no\n3,no").schema.classes.size(), 2U);
  options_.encoding = "UTF-8";
  expectRefused({{gbk, "f:4: this line is not valid in the encoding UTF-8"}});
  options_.encoding = "runes";
  expectRefused({{gbk, "no encoding 'runes'"}});
}

}  // namespace
}  // namespace a2gd::test
