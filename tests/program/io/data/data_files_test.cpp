#include "data_fixture.hpp"
#include "io/csv/csv_records.hpp"
#include "io/model_file.hpp"

namespace a2gd::test {
namespace {

TEST_F(DataFiles, LibsvmSpellingsGiveTheSameRows) {
  for (const char* text :
       {"+1 1:1.5 3:1\n-1 2:-20\n-1\n", "1 1:1.5 3:1\r\n0 2:-20\r\n0",
        "2\t3:1\t1:1.5\n1 2:-2e1\n1\n",
        "# note, here\n\n1.0 qid:7 1:+1.5 2:0 3:1 # x:y\n-1 qid:7 2:-2D1  \n-1.0#\n",
        "1 0:1.5 2:1\n-1 1:-20\n-1\n"}) {
    EXPECT_EQ(spelledOut(train(text)), "+ 0:1.5 2:1|- 1:-20|-|") << text;
  }
}

TEST_F(DataFiles, LibsvmIndexBaseIsDecidedOnceAndKept) {
  const DataSet data = train("9 1:1\n10 2:1\n9 1:1\n9 1:1\n10 0:1\n");
  EXPECT_EQ(spelledOut(data), "- 1:1|+ 2:1|- 1:1|- 1:1|+ 0:1|");
  EXPECT_EQ(apply(data.schema, "10 1:2 70:1\n3:4\n"), "+ 1:2 70:1|? 3:4|");
  EXPECT_CONTAINS(errorOf([&] { apply(data.schema, "9 1:1\n3 1:1\n"); }), "f:2: the label '3'");
  const DataSchema fromOne = train("0 1:1\n1 2:1\n").schema;
  EXPECT_CONTAINS(errorOf([&] { apply(fromOne, "1 1:1\n1 0:1\n"); }), "f:2: the index 0");
  options_.positiveLabel = "0";
  EXPECT_EQ(spelledOut(train("0 1:1\n1 2:1\n")), "+ 0:1|- 1:1|");
}

TEST_F(DataFiles, BadLibsvmNamesTheLineWhicheverRankFindsIt) {
  const std::string good = "1 1:1\n-1 2:1\n\n1 1:1\n-1 2:1\n";
  expectRefused({{good + "1 3:", "f:6: the value in '3:'"},
                 {good + "1 1:1 3", "f:6: expected index:value"},
                 {good + "1 3:nan\n", "f:6: the value in '3:nan'"},
                 {good + "1 3:1e200\n", "f:6: the value in '3:1e200' is beyond"},
                 {good + "1 2147483647:1\n", "f:6: the index in"},
                 {good + "1 -3:1\n", "f:6: the index in"},
                 {good + "1 3:1 2:1 3:2\n", "f:6: the index 3 appears twice"},
                 {good + "1,2 3:1\n", "f:6: expected a numeric label"},
                 {"1 1:1\n+1 2:1\n", "one class"},
                 {"# nothing\n\n", "no rows"}});
}

TEST_F(DataFiles, TablesOfNumPyMatlabPandasAndRGiveTheSameRows) {
  for (const char* text : {
           "# u v y\n1.5e+00 2.0e+00 1.0e+00\n-3.0e+00 4.0e+00 0.0e+00\n5.0e+00 6.0e+00 0.0e+00\n",
           "   1.5   2   1\n  -3   4   0 \n   5   6   0\n",
           ",0,1,2\n0,1.5,2.0,1\n1,-3.0,4.0,0\n2,5.0,6.0,0\n",
           "0,1,0\n1.5,2.0,1\n-3.0,4.0,0\n5.0,6.0,0\n",
           "\"u 1\" \"v\" \"y\"\n\"1\" 1.5 2 \"b b\"\n\"2\" -3 4 \"a\"\n\"3\" 5 6 \"a\"\n",
           "u\tv\ty\n1\t1.5\t2\tb\n2\t-3\t4\ta\n3\t5\t6\ta\n",
           "u,v,y\n1.5,2,y\n-3,4,n\n5,6,n\n",
           "u,v\n1.5,2,1\n-3,4,0\n5,6,0\n",
       }) {
    const DataSet data = train(text);
    EXPECT_EQ(spelledOut(data), "+ 0:1.5 1:2|- 0:-3 1:4|- 0:5 1:6|") << text;
    EXPECT_EQ(apply(data.schema, text), spelledOut(data)) << text;
  }
}

TEST_F(DataFiles, CsvSpellingsGiveTheSameRows) {
  for (const char* text : {
           "1.5,red,yes\n-2000,blue,no\n0,red,no\n",
           "size,colour,sold\r\n1.5, red, yes.\r\n\r\n-2e3, blue, no.\r\n0, red, no.",
           "\xef\xbb\xbfsize;colour;sold\n1,5;red;1\n-2.000;blue;0\n0;red;0,0\n",
           "Sales, by size\n\nsize\tcolour\tsold\n1.5\tred\tB\n-2 000\tblue\tA\n0\tred\tA\n",
           "Sales,,,\nsize,colour,sold,\n150.0%,red,yes,\n,,,\n(200000%),blue,no,\n0,red,no,\n",
           "size,colour,sold\n$1.5,red,yes\n\"($2,000)\",blue,no\n0,red,no\n",
           "1.5,red,yes\n2000-,blue,no\n0,red,no\n",
           "sep=;\n1.5;red;yes\n-2000;blue;no\n0;red;no\n",
           ",size,colour,sold\n0,1.5,red,yes\n1,-2000,blue,no\n2,0,red,no\n",
           "1.5,red\u00a0wine,1\n-2000,blue,0\n\u00a00,red wine,0\n",
           "2019 sales,colour,sold\n$1.5,red,yes\n-$2000,blue,no\n0,red,no\n",
           "2019,colour,sold\n1.5,red,yes\n-2000,blue,no\n0,red,no\n",
           "0,1,2\n1.5,red,1\n-2000,blue,0\n0,red,0\n",
           "1.5,red,yes\n?,green,no\n-2000,blue,no\n3,,no\n4,red,NA\n0,red,no\n",
           "\"1,5\",\"r,\"\"e\n\nd\",y\n-2000,\"blue\",n\n0, \"r,\"\"e\n\nd\" ,n\n",
       }) {
    EXPECT_EQ(spelledOut(train(text)), "+ 0:1.5 2:1|- 0:-2000 1:1|- 2:1|") << text;
  }
}

TEST_F(DataFiles, SoDoSingleQuotesJoinedFilesAndArff) {
  const char* quoted =
      "'size','colour','sold'\n'1.5','red, ''pink'' or','1'\n '-2000' ,'90s,'-1'\n'0','red, "
      "\\'pink\\' or','-1'\n";
  const char* joined =
      "size,colour,sold\n1.5,red,yes\nsize,colour,sold\n-2000,blue,no\n\xef\xbb\xbfsize,"
      "colour,sold\n0,red,no\n";
  const char* arff =
      "% Sales\n@RELATION r\n@attribute 'the size' real\n@attribute colour{3,7}\n@attribute "
      "sold {no,yes}\n\n@DATA\n1.5,7,yes\n% it's \"odd\n-2000,3,no\n?,3,no\n0,7,no\n%\n";
  for (const char* text : {quoted, joined, arff}) {
    EXPECT_EQ(spelledOut(train(text)), "+ 0:1.5 2:1|- 0:-2000 1:1|- 2:1|") << text;
  }
}

TEST_F(DataFiles, CsvColumnsAreChosenByNameOrNumber) {
  options_.labelColumn = "Y";
  options_.ignoredColumns = {"2"};
  options_.categoricalColumns = {"zip"};
  options_.ordinal = true;
  const std::string text = "y,id,zip,x\nb,?,100,5\na,k,20,6\na,l,020.0,7\n";
  EXPECT_EQ(spelledOut(train(text)), "+ 0:1 1:5|- 1:6|- 1:7|");
  options_.labelColumn = "z";
  expectRefused({{text, "-label z"}});
}

TEST_F(DataFiles, NewCsvRowsAreCodedAsInTraining) {
  options_.standardize = true;
  const DataSet data = train("x,c,k,y\n0,u,0.1,no\n4,v,0.1,yes\n");
  EXPECT_EQ(spelledOut(data), "- 0:-1 1:1|+ 0:1 2:1|");
  EXPECT_EQ(apply(data.schema, "6,v,0.1,YES\n6,new,0.1,?\n"), "+ 0:2 2:1|? 0:2|");
  EXPECT_EQ(apply(data.schema, "6,v,0.1\n"), "? 0:2 2:1|");
  EXPECT_EQ(apply(data.schema, "y;extra;C;x;k\nno;9;u;2,5;0,1\n"), "- 0:0.25 1:1|");
  EXPECT_EQ(apply(data.schema, "c,y\nu,no\n"), "- 1:1|");
  EXPECT_CONTAINS(errorOf([&] { apply(data.schema, "6,v\n"); }), "has 2 columns");
}

TEST_F(DataFiles, BadCsvNamesTheLineWhicheverRankFindsIt) {
  const std::string good = "a,b,y\n1,u,0\n2,v,1\n\n3,u,0\n";
  options_.maxCategories = 3;
  expectRefused(
      {{good + "four,v,1\n", "f:6: 'four' in the numeric column 'a'"},
       {"oops,1,0\n2,2,1\n3,1,0\n", "f:1: 'oops' in the numeric column 1"},
       {good + "inf,v,1\n", "f:6: 'inf'"},
       {good + "4,v,1,9\n", "f:6: expected 3 fields, found 4"},
       {good + "4,\"v,1\n5,u,0\n", "f:6: a quote opens here"},
       {good + "4,\"v\"w,1\n", "f:6: a quoted field"},
       {good + "4,w,1\n5,x,1\n", "more than 3 categories"},
       {"a;y\n1,234;0\n7;1\n", "f:2: '1,234' could be 1234 or 1.234"},
       {"a,b,y\n1,?,0\n2,?,1\n", "2 of 2 rows are dropped for missing values in column 'b' (2)"},
       {"a,y\n1,no\n2,no\n", "column 'y' is the label"},
       {good + "4,\"" + std::string(1000, '\n') + "\",1\n",
        "f:6: a quote opens here and does not close within 1000 lines"},
       {"@relation r\n@attribute a {u,v}\n@data\n{0 u}\n", "f:4: ARFF's sparse rows"},
       {"@relation r\n@attribute a real\n", "no line @data"},
       {"a,b,y\n", "no rows"}});
}

TEST_F(DataFiles, TextStaysTextInCsvOutput) {
  EXPECT_EQ(csvField("-1"), "-1");
  EXPECT_EQ(csvField("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(csvField("=1+2"), "\"'=1+2\"");
}

TEST_F(DataFiles, ModelsRoundTripAndDamagedOnesAreRefused) {
  options_.standardize = true;
  const Coefficients some{{{0, 1.0 / 3}, {2, -1e-300}}, 0.7};
  const LogisticModel model{train("x,\"c\"\"\",y\n0.1,\xe9,no\n4,v,yes\n5,v,maybe\n").schema,
                            {0.1, 2, true, 3},
                            {{}, some, {}},
                            true};
  writeModel(scratch_.path("first"), model);
  const LogisticModel back = readModel(scratch_.path("first"));
  EXPECT_EQ(back.coefficients[1].weights[0].value, 1.0 / 3);
  EXPECT_EQ(back.schema.columns[1].categories.back(), "\xc3\xa9");
  writeModel(scratch_.path("second"), back);
  const std::string text = readFile(scratch_.path("first"));
  EXPECT_EQ(readFile(scratch_.path("second")), text);

  const auto changed = [&](const std::string& from, const std::string& to) {
    return std::string(text).replace(text.find(from), from.size(), to);
  };
  for (const auto& each : Cases{{text.substr(0, 200), "damaged model"},
                                {changed("\"version\": 2", "\"version\": 3"), "later release"},
                                {changed("\"maybe\",", ""), "coefficients for each"},
                                {changed("\"maybe\"", "\"no\""), "labels are the same"},
                                {changed("\"label\"", "\"ignored\""), "one label column"},
                                {changed("0.7", "null"), "damaged model"},
                                {"{\"a\":" + std::string(100000, '['), "nested"},
                                {"solver_type L2R_LR\n", "not a model"},
                                {"{}", "not a model"}}) {
    EXPECT_CONTAINS(errorOf([&] { readModel(scratch_.write("bad", each.first)); }), each.second);
  }
}

}  // namespace
}  // namespace a2gd::test
