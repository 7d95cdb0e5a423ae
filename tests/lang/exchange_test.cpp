#include <fmt/format.h>

#include "examples/examples.hpp"
#include "lang/exchange/realisation.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "lang/exchange/sbml_writer.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

std::string sbml(const std::string& body, const std::string& root = "") {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<sbml xmlns=\"http://www.sbml.org/sbml/level3/version2/core\" level=\"3\" "
      "version=\"2\" {}>\n{}</sbml>",
      root, body);
}

std::string math(const std::string& inside) {
  return "<math xmlns=\"http://www.w3.org/1998/Math/MathML\">" + inside + "</math>";
}

/// S decays in a compartment of size 2, at the rate 3·[S].
std::string decay(const std::string& more = "", const std::string& id = "") {
  return R"(<model )" + id +
         R"( name="Decay"><listOfCompartments><compartment id="cell" size="2" constant="true"/></listOfCompartments>
<listOfSpecies><species id="S" name="Sugar" compartment="cell" initialConcentration="5" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/></listOfSpecies>
<listOfParameters><parameter id="t" value="7" constant="false"/></listOfParameters>
<listOfReactions><reaction id="J" reversible="false"><listOfReactants><speciesReference species="S" stoichiometry="1" constant="true"/></listOfReactants><kineticLaw>)" +
         math("<apply><times/><ci>cell</ci><ci>k</ci><ci>S</ci></apply>") +
         R"(<listOfLocalParameters><localParameter id="k" value="3"/></listOfLocalParameters></kineticLaw></reaction></listOfReactions>
)" + more +
         "</model>";
}

std::string event(const std::string& options, const std::string& more, const std::string& value) {
  return "<event useValuesFromTriggerTime=\"true\"><trigger " + options + ">" +
         math(
             R"(<apply><geq/><csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">x</csymbol><cn>0</cn></apply>)") +
         "</trigger>" + more + "<listOfEventAssignments><eventAssignment variable=\"t\">" + math(value) +
         "</eventAssignment></listOfEventAssignments></event>";
}

const std::string comp_root =
    R"(xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true")";

std::string with_external(const std::string& source) {
  return sbml(
      R"(<model id="top"><comp:listOfSubmodels><comp:submodel comp:id="A" comp:modelRef="far"/></comp:listOfSubmodels></model>
<comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="far" comp:modelRef="m" comp:source=")" +
          source + R"("/></comp:listOfExternalModelDefinitions>)",
      comp_root);
}

void check_same_run(const Ready& original, const Ready& copy, double end) {
  for (const Quantity& species : original.model.species) {
    CAPTURE(species.name());
    CHECK_THAT(copy.at(end, species.name()), WithinRel(original.at(end, species.name()), 1e-6));
  }
}

}  // namespace

TEST_CASE("SBML's amounts, concentrations, local parameters and reaction names are kept") {
  const Ready ready(sbml(decay()), {}, "m.xml");
  CHECK_THAT(ready.at(1, "S"), WithinRel(10 * std::exp(-3), 1e-9));
  CHECK_THAT(ready.at(1, "[S]"), WithinRel(5 * std::exp(-3), 1e-9));
  CHECK_THAT(ready.at(1, "J"), WithinRel(30 * std::exp(-3), 1e-9));
  CHECK(ready.at(1, "`t`") == 7);
  CHECK_THAT(write_rxn(read(sbml(decay()), {}, "m.xml").model), Contains("title \"Decay\"") &&
                                                                    Contains("S \"Sugar\"") &&
                                                                    Contains("J: S -k_J-> 0") && Contains("[S] = 5"));
}

TEST_CASE("SBML's events keep their options") {
  const auto after = [](const std::string& events) {
    return Ready(sbml(decay("<listOfEvents>" + events + "</listOfEvents>")), {}, "m.xml").at(1, "`t`");
  };
  const std::string one_more = "<apply><plus/><ci>t</ci><cn>1</cn></apply>";
  const std::string at_start = event(R"(initialValue="false" persistent="true")", "", one_more);
  CHECK(after(event(R"(initialValue="true" persistent="true")", "", one_more)) == 7);
  CHECK(after(at_start) == 8);
  CHECK(after(at_start + at_start) == 8);
}

TEST_CASE("SBML's mathematics is translated") {
  const auto [inside, value] = GENERATE(table<std::string, double>(
      {{"<apply><root/><degree><cn>3</cn></degree><cn>27</cn></apply>", 3},
       {"<apply><log/><logbase><cn>2</cn></logbase><cn>8</cn></apply>", 3},
       {"<apply><rem/><cn>-7</cn><cn>2</cn></apply>", -1},
       {"<apply><xor/><true/><true/><true/></apply>", 1},
       {"<apply><factorial/><cn>4</cn></apply>", 24},
       {"<apply><minus/><cn>1</cn><apply><minus/><cn>2</cn><cn>5</cn></apply></apply>", 4},
       {"<cn type=\"rational\">1<sep/>4</cn>", 0.25},
       {"<piecewise><piece><cn>1</cn><false/></piece><otherwise><cn "
        "type=\"e-notation\">2<sep/>3</cn></otherwise></piecewise>",
        2000},
       {R"(<apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/rateOf">r</csymbol><ci>S</ci></apply>)",
        -15 * std::exp(-3)}}));
  const Ready ready(
      sbml(decay("<listOfRules><assignmentRule variable=\"t\">" + math(inside) + "</assignmentRule></listOfRules>")),
      {}, "m.xml");
  CHECK_THAT(ready.at(1, "`t`"), WithinRel(value, 1e-9));
}

TEST_CASE("what SBML has and we lack is refused by name, at its line") {
  const auto [text, said] = GENERATE(table<std::string, std::string>(
      {{sbml(decay("<listOfRules><algebraicRule>" + math("<ci>S</ci>") + "</algebraicRule></listOfRules>")),
        "m.xml:7:1: error: this algebraic rule has nothing left to determine"},
       {sbml(decay(), R"(xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true")"),
        "'qual' is not supported"},
       {sbml(decay("<listOfRulez/>")), "m.xml:3:1: error: this is not valid SBML"},
       {sbml(decay()).substr(0, 300), "not valid SBML"},
       {"<html></html>", "SBML"},
       {sbml(decay("<listOfRules><assignmentRule variable=\"t\">" + math("<ci>S + 1</ci>") +
                   "</assignmentRule></listOfRules>")),
        "'S + 1' is not an identifier"},
       {"<!DOCTYPE sbml [<!ENTITY x SYSTEM \"secret.txt\">]>" + sbml(decay()), "entity"},
       {with_external("https://models.invalid/m.xml"), "never fetched"}}));
  CHECK_THAT(messages(text, {}, "m.xml"), Contains(said));
}

TEST_CASE("SBML nested past the limit is refused") {
  std::string deep;
  for (int i = 0; i < 5000; ++i) deep += "<apply><minus/>";
  CHECK_THAT(messages(sbml(deep), {}, "m.xml"), Contains("limit of 1000 levels"));
}

TEST_CASE("notes and annotations change neither an SBML model nor the lines of its errors") {
  const std::string notes =
      "<notes><p title='a > b'>Two\nlines <!-- </notes> --><![CDATA[</notes>]]></p></notes>"
      "<annotation><annotation/>\n</annotation>";
  CHECK_THAT(Ready(sbml(decay(notes)), {}, "m.xml").at(1, "[S]"), WithinRel(5 * std::exp(-3), 1e-8));
  const std::string rule = "<listOfRules><algebraicRule>" + math("<ci>S</ci>") + "</algebraicRule></listOfRules>";
  CHECK_THAT(messages(sbml(decay(notes + rule)), {}, "m.xml"), Contains("m.xml:9:1: error: this algebraic"));
  CHECK_THAT(messages(sbml(decay("<notes><p></b></notes>")), {}, "m.xml"),
             Contains("m.xml:7:1: error: this is not valid"));
}

TEST_CASE("SBML that refers to documents past the limit is refused") {
  // Each document's submodel is in the next.
  const FileLoader loader = [](const std::filesystem::path& path) {
    std::string text = with_external(fmt::format("{}.xml", std::stoi(path.stem()) + 1));
    return text.replace(text.find("\"top\""), 5, "\"m\"");
  };
  CHECK_THAT(messages(with_external("1.xml"), {.loader = loader}, "m.xml"), Contains("limit of 100 documents"));
}

TEST_CASE("an SBML submodel may come from a file beside the model") {
  const FileLoader loader = [](const std::filesystem::path& path) {
    return path.filename() == "part.xml" ? sbml(decay("", "id=\"m\"")) : read_file(path);
  };
  CHECK(read(with_external("part.xml"), {.loader = loader}, "m.xml").model.species.at(0).name() == "A__S");
}

TEST_CASE("an SBML species that can go negative does") {
  std::string text = sbml(decay());
  text.replace(text.find("<ci>S</ci>"), 10, "<cn>2</cn>");
  CHECK_THAT(Ready(text, {}, "m.xml").at(1, "S"), WithinRel(-2, 1e-9));
}

TEST_CASE("every example runs the same after being written as .rxn or SBML") {
  for (const EmbeddedFile& file : example_files()) {
    CAPTURE(file.name);
    const Ready original{std::string(file.text)};
    const double end = original.values.at_start(original.model.end_time.value_or(1)) / 7;
    const std::string xml = write_sbml(read(std::string(file.text)).model);
    check_same_run(original, Ready(write_rxn(read(std::string(file.text)).model)), end);
    check_same_run(original, Ready(xml, {}, "m.xml"), end);
    check_same_run(original, Ready(write_rxn(read(xml, {}, "m.xml").model)), end);
  }
}

TEST_CASE("a BioNetGen network is read with its fixed species, groups and functions") {
  const std::string text =
      "begin parameters\n 1 k 2 # Constant\n 2 k2 k*1.5\nend parameters\nbegin species\n 1 $A() 4\n 2 B(x) 0\n 3 C() "
      "k\nend species\n"
      "begin functions\n 1 f() if(Both>0&&time()>=0,k2,0)\nend functions\nbegin reactions\n 1 1 1,2 k #r\n 2 3 0 "
      "f\nend reactions\n"
      "begin groups\n 1 Both 2*2,3\n 2 None\nend groups\n";
  const Ready ready(text, {}, "m.net");
  CHECK_THAT(ready.at(1, "Both"), WithinRel(16 + 2 * std::exp(-3), 1e-9));
  check_same_run(ready, Ready(write_rxn(read(text, {}, "m.net").model)), 1);
  CHECK_THAT(messages(text.substr(0, text.find("end reactions")), {}, "m.net"), Contains("no 'end'"));
  CHECK_THAT(messages("begin species\n1 A() 1\nend species\nbegin reactions\n1 1 2 1\nend reactions", {}, "m.net"),
             Contains("m.net:5:5: error"));
  CHECK_THAT(
      messages("begin species\n1 A() 1\nend species\nbegin reactions\n1 1 0 Sat 1 2 3\nend reactions", {}, "m.net"),
      Contains("'Sat' does not take"));
}

TEST_CASE("equations become reactions, joined where that makes sense") {
  const auto reactions = [](const std::string& text) {
    return write_rxn(as_reactions(read(text, {.needs_values = false}).model, nullptr));
  };
  CHECK_THAT(reactions("R' = a*R - b*R*F; F' = c*R*F - d*F"), Contains("R -a-> 2R\nR + F -b-> (1 + c/b) F\nF -d-> 0"));
  CHECK_THAT(reactions("A' = -2*k*A^2; B' = k*A^2"), Contains("2A -k-> B"));
  CHECK_THAT(reactions("x' = -a*x*y; y' = -b*x*y"), Contains("x + y -a-> y\nx + y -b-> x"));
  CHECK_THROWS_WITH(reactions("x' = y; y' = -x*z; z' = 0"), Contains("-x*z") && Contains("no y"));
  CHECK_THROWS_WITH(reactions("x' = 1/(1 + x)"), Contains("not a product of powers"));
}

}  // namespace rxn::test
