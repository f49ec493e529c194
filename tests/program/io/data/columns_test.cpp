#include <random>

#include "data_fixture.hpp"

namespace a2gd::test {
namespace {

TEST_F(DataFiles, CategoriesInAnotherLetterCaseAreOne) {
  const std::string text =
      "town,code,y\nΒόλος,a,0\nΒΌΛΟΣ,A,1\nGießen,é,0\nGIESSEN,É,1\nGießen,a,1\n";
  const DataSet data = train(text);
  EXPECT_EQ(data.schema.columns[0].categories, (Words{"Gießen", "Βόλος"}));
  EXPECT_EQ(data.schema.columns[1].categories, (Words{"A", "a", "É", "é"}));
  EXPECT_CONTAINS(asLines(data.notes), "'GIESSEN' as 'Gießen' in column 'town' (-letter_case keep");
  EXPECT_EQ(apply(data.schema, "TOWN,code\nβόλος,A\n"), "? 1:1 2:1|");
  EXPECT_EQ(apply(train("c,y\nA,0\nB,1\n").schema, "c\na\nB\n"), "?|? 1:1|");

  EXPECT_EQ(
      train("c,y\ncafé,0\ncafe\u0301,1\ncafé.,0\n\uff43afé,1\ne\u0301,0\né,1\né,0\nÉ,1\ncafé,0\n")
          .schema.columns[0]
          .categories,
      (Words{"café", "É", "é"}));

  options_.letterCase = LetterCase::Keep;
  const DataSchema apart = train(text).schema;
  EXPECT_EQ(apart.columns[0].categories.size(), 4U);
  EXPECT_EQ(apply(apart, "town\nβόλος\n"), "?|");
}

TEST_F(DataFiles, RandomlyUntidyTablesGiveTheRowsOfTidyOnes) {
  std::mt19937 random(7);
  const auto any = [&](const Words& choices) { return choices[random() % choices.size()]; };
  const auto recased = [&](std::string word) {
    for (char& c : word) c = random() % 2 ? static_cast<char>(c - 'a' + 'A') : c;
    return word;
  };
  for (int trial = 0; trial < 24; ++trial) {
    options_.ordinal = trial % 2 == 0;
    options_.impute = trial % 3 == 0;
    const std::string unit = any({"mg", "km/h", "°F", "m²"});
    std::string tidy = "size,site,sold\n";
    std::string untidy = any({tidy, concat(tidy, unit, ",,\n")});
    for (int row = 0; row < 40; ++row) {
      const bool gap = random() % 3 == 0;
      const std::string size = concat(random() % 1000 / 8.0);
      const std::string site = any({"north", "south", "east"});
      const std::string sold = any({"yes", "no"});
      tidy += concat(gap ? "" : size, ',', site, ',', sold, '\n');
      untidy +=
          concat(gap ? any({"-", ".", "None", "NA"}) : concat(size, any({"", " "}), unit), ',');
      untidy += recased(site) + ',';
      untidy += recased(sold) + '\n';
    }
    const DataSet expected = train(tidy);
    EXPECT_EQ(spelledOut(train(untidy)), spelledOut(expected)) << untidy;
    EXPECT_EQ(apply(expected.schema, untidy), spelledOut(expected)) << untidy;
  }
}

TEST_F(DataFiles, IdentifiersAndDatesAreWarnedOf) {
  const auto warningsAbout = [&](const std::string& name, auto field) {
    const auto line = [&](int i) { return concat(field(i), ";1.5;", i % 2); };
    return asLines(train(tableOf(name + ";x;y", 40, line)).warnings);
  };
  EXPECT_CONTAINS(warningsAbout("who", [](int i) { return concat('P', i); }),
                  "column 'who' looks like identifiers (40 categories); such columns seldom help "
                  "with new rows, and -ignore who leaves");
  EXPECT_CONTAINS(warningsAbout("row no.", [](int i) { return 500 + i * 7 % 40; }), "-ignore 1 ");
  EXPECT_CONTAINS(warningsAbout("key", [](int i) { return 1000 * i * i; }), "identifiers");
  EXPECT_CONTAINS(warningsAbout("PatientId", [](int i) { return i % 9 * 31; }), "identifiers");
  for (const auto& each : Cases{{"2020-01-0", ""},
                                {"", "/3/21"},
                                {"2020-01-01T10:0", ":00Z"},
                                {"", " Mar 2020"},
                                {"0", ".03.2021"},
                                {"2020030", ""}}) {
    const auto date = [&](int i) { return concat(each.first, 1 + i % 8, each.second); };
    EXPECT_CONTAINS(warningsAbout("when", date), "column 'when' looks like dates or times");
  }
  EXPECT_EQ(warningsAbout("acid", [](int i) { return i % 9 * 31; }), "");
  EXPECT_EQ(warningsAbout("income", [](int i) { return 90000 + 1237 * (i * 7 % 40); }), "");
  EXPECT_EQ(warningsAbout("ages", [](int i) { return concat(i % 8, "0-", i % 8, '9'); }), "");

  options_.maxCategories = 3;
  expectRefused({{"a,b,y\np,q,0\nr,s,1\nt,u,0\nv,w,1\n", "in column 'a', 'b'; leave identifiers"}});
}

TEST_F(DataFiles, RenamedColumnsMustBeMatched) {
  const DataSchema schema = train("age,dose,y\n1,2,no\n3,6,yes\n").schema;
  const std::string one = "age,dosage,y\n5,7,no\n";
  const std::string all = "Dose (mg),Age (years),Result\n7,5,no\n";
  expectRefused(
      schema,
      {{one,
        "lacks the model's 'dose' and has 'dosage', which it does not know; "
        "match them with -rename 'dosage'='dose'"},
       {all, "lacks the model's 'age', 'dose' and has 'Dose (mg)', 'Age (years)', 'Result'"},
       {"p,q,r,s\n1,2,3,4\n", "lacks the model's 'age', 'dose'"}});
  EXPECT_EQ(apply(schema, "age,y\n5,no\n"), "- 0:5 1:4|");
  EXPECT_EQ(apply(schema, ",age\n0,5\n"), "? 0:5 1:4|");
  EXPECT_EQ(apply(schema, "id,dose,age\n9,7,5\n"), "? 0:5 1:7|");
  EXPECT_EQ(apply(train("a,A,y\n1,2,no\n3,6,yes\n").schema, "A,a\n7,5\n"), "? 0:5 1:7|");

  options_.renamedColumns = {{"dose (mg)", "dose"}, {"2", "age"}, {"Result", "y"}};
  EXPECT_EQ(apply(schema, all), "- 0:5 1:7|");
  options_.renamedColumns = {{"age", "dose"}, {"dosage", "age"}};
  EXPECT_EQ(apply(schema, one), "- 0:7 1:5|");
  options_.renamedColumns = {{"dosage", "dos"}};
  expectRefused(schema, {{one, "the model has no column 'dos'"}, {all, "-rename dosage: "}});

  options_ = {};
  options_.ignoredColumns = {"2"};
  EXPECT_EQ(apply(schema, one), "- 0:5 1:4|");
  EXPECT_EQ(apply(schema, "5,99,7,no\n"), "- 0:5 1:7|");
  options_ = {};
  options_.byPosition = true;
  EXPECT_EQ(apply(schema, one), "- 0:5 1:7|");
  EXPECT_EQ(apply(schema, all), "- 0:7 1:5|");
}

}  // namespace
}  // namespace a2gd::test
