#include "data_fixture.hpp"

namespace a2gd::test {
namespace {

/// A table with these fields in its column 'dose'.
std::string doses(const Words& fields) {
  return tableOf("dose;result", static_cast<int>(fields.size()),
                 [&](int i) { return fields[i] + (i % 2 ? ";yes" : ";no"); });
}

TEST_F(DataFiles, OneUnitThroughoutIsANumber) {
  for (const Words& fields : std::vector<Words>{{"1.5 mg", "-20 mg", "3000 mg"},
                                                {"1.5mg", "-20 MG", "3e3mg"},
                                                {"1,5\u00a0µg", "-20 μg", "3.000 µg"},
                                                {"1.5°C", "\u221220 °C", "3,000 °C"},
                                                {"1.5 kg/m2", "-20 kg/m2", "3 000 kg/m2"},
                                                {"1.5 ml/100g", "-20 mL/100g", "3000 ml/100g"},
                                                {"1.5 years", "-20 year", "3000"},
                                                {"1.5 fl oz", "-20 fl oz", "3000 fl oz"},
                                                {"1.5 EUR", "EUR -20", "3000"},
                                                {"$1.5k", "-$20k", "$3000k"},
                                                {"1.5 eV", "-2e1eV", "3000 eV"}}) {
    const std::string text = doses(fields);
    const DataSet data = train(text);
    EXPECT_EQ(spelledOut(data), "- 0:1.5|+ 0:-20|- 0:3000|") << text;
    EXPECT_CONTAINS(asLines(data.notes), "columns with units: 'dose' in '");
    EXPECT_EQ(apply(data.schema, text), spelledOut(data)) << text;
  }
  const std::string headless = "1 mg,no\n2 mg,yes\n3 mg,no\n";
  EXPECT_EQ(apply(train(headless).schema, headless), "- 0:1|+ 0:2|- 0:3|");
}

TEST_F(DataFiles, MixedUnitsNameTheLine) {
  Words many;
  for (int i = 0; i < 1500; ++i) many.push_back(concat(i, " mg"));
  many.emplace_back("2 g");
  expectRefused(
      {{doses({"5.1 mg", "4 mg", "0.2 g"}),
        "f:4: '0.2 g' in the numeric column 'dose' has the unit 'g', but the column has the unit "
        "'mg'"},
       {doses({"0.2 g", "5.1 mg", "4 mg"}), "f:2: '0.2 g'"},
       {doses({"500mg", "250mg", "1g"}), "f:4: '1g'"},
       {doses({"5 mW", "6 mW", "1 MW"}), "f:4: '1 MW'"},
       {doses({"$5", "$6", "€7"}), "f:4: '€7'"},
       {doses({"5%", "6%", "$7"}), "f:4: '$7'"},
       {doses({"5%", "6%", "0.07", "8"}), "f:5: '8' in the numeric column 'dose' has no unit"},
       {doses({"1.2k", "3.4k", "950"}), "f:4: '950'"},
       {doses({"70", "80", "65", "150 lb", "170 lb"}), "f:5: '150 lb'"},
       {doses(many), "f:1502: '2 g'"}});
  many.resize(20);
  many.emplace_back("trace");
  expectRefused({{doses(many), "f:22: 'trace' in the numeric column 'dose' is not a finite"}});
}

TEST_F(DataFiles, NamesThatStartWithANumberAreCategories) {
  for (const Words& fields : std::vector<Words>{{"1st", "2nd", "3rd"},
                                                {"4th", "5th", "6th"},
                                                {"1A", "2A", "1B"},
                                                {"1 Low", "2 Medium", "3 High"},
                                                {"18-24", "25\u201334", "35+"},
                                                {"2WD", "4WD", "FWD"},
                                                {"2020 Q1", "2020 Q2", "2021 Q2"},
                                                {"< 1 year", "2 years", "10+ years"},
                                                {"1 May 2020", "2 May 2020", "3 May 2020"},
                                                {"None", "-", "some"}}) {
    const DataSet data = train(doses(fields));
    EXPECT_EQ(data.schema.columns[0].categories.size(), 3U) << fields[0];
    EXPECT_EQ(allReduce(PETSC_COMM_WORLD, data.rows.size()), 3) << fields[0];
  }
}

TEST_F(DataFiles, UnitsOfNewDataAreCheckedAgainstTheModel) {
  const DataSchema milligrams = train(doses({"1 mg", "2 mg"})).schema;
  EXPECT_EQ(apply(milligrams, doses({"3", "4MG"})), "- 0:3|+ 0:4|");
  expectRefused(milligrams,
                {{doses({"3 g", "4 g"}), "f:2: '3 g'"}, {"3 g,no\n4 g,no\n", "f:1: '3 g'"}});

  const DataSchema bare = train(doses({"1", "2"})).schema;
  const DataSet data = readNew(bare, doses({"3 mg", "4 mg"}));
  EXPECT_EQ(spelledOut(data), "- 0:3|+ 0:4|");
  EXPECT_CONTAINS(asLines(data.warnings), "column 'dose' is in 'mg'");
  EXPECT_CONTAINS(asLines(readNew(bare, doses({"3%", "4%"})).warnings), "is in '%'");
  expectRefused(bare,
                {{doses({"3 mg", "4 mg", "1 g"}), "f:4: '1 g'"}, {doses({"3k"}), "f:2: '3k'"}});
}

TEST_F(DataFiles, ARowOfUnitsIsNoData) {
  const std::string rows = "53,4.5,south,yes\n60,7,east,no\n";
  const std::string expected = "+ 0:53 1:4.5 3:1|- 0:60 1:7 2:1|";
  for (const char* units : {"years,mg,,\n", "[a],[mg],-,-\n", ",(mg),text,yes/no\n", "%,mg\n"}) {
    const std::string text = concat("age,dose,site,outcome\n", units, rows);
    const DataSet data = train(text);
    EXPECT_EQ(spelledOut(data), expected) << units;
    EXPECT_CONTAINS(asLines(data.notes), "line 2 is a row of units");
    EXPECT_EQ(data.dropped.size() + readNew(data.schema, text).dropped.size(), 0U);
    EXPECT_EQ(apply(data.schema, text), expected) << units;
    EXPECT_EQ(data.schema.columns[1].unit, "mg");
    EXPECT_CONTAINS(asLines(readNew(data.schema, "age,dose,site,outcome\n,g,,\n" + rows).warnings),
                    "but the model's is in 'mg'");
  }
  expectRefused({{"x,c,y\noops,u,no\n1,u,yes\n2,v,no\n", "f:2: 'oops'"}});
  expectRefused(train("x,c,y\n1,u,yes\n2,v,no\n").schema, {{"x,c\noops,u\n2,v\n", "f:2: 'oops'"}});
}

}  // namespace
}  // namespace a2gd::test
