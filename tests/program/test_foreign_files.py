"""SBML and BioNetGen files as other programs write them."""
import gzip
import math

from program import ROOT, ProgramTest, columns

DECAY = (ROOT / "tests/cases/files/optional_package.xml").read_text()
LAW = "<apply><times/><ci>k</ci><ci>A</ci></apply>"
TIME = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'


def mathml(inside):
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{inside}</math>'


def apply(operation, *operands):
    return f"<apply><{operation}/>{''.join(operands)}</apply>"


def with_list(text):
    return DECAY.replace("<listOfReactions>", text + "<listOfReactions>")


def network(reactions, species="1 S() 10\n2 E() 4\n3 P() 0", parameters="k 3\nK 7"):
    blocks = {"parameters": parameters, "species": species, "energy patterns": "S() 1", "reactions": reactions}
    return "".join(f"begin {name}\n{lines}\nend {name}\n" for name, lines in blocks.items()) + "simulate({t_end=>1})\n"


class ForeignTest(ProgramTest):
    def simulate(self, text, *words, name="model.xml", **options):
        return self.rxnrun("simulate", self.write(text, name), "--to", 1, "--points", 2, *words, **options)

    def final(self, text, column, *words, **options):
        return columns(self.simulate(text, *words, **options).stdout)[column][-1]


class Sbml(ForeignTest):
    def test_flaws_that_change_no_mathematics(self):
        units = '<listOfUnitDefinitions><unitDefinition id="u"><listOfUnits><unit kind="mol"/></listOfUnits>'
        for old, new in [('id="k"', 'id="k" sboTerm="2" units="1/s" metaid="1"'),
                         ("<listOfCompartments>",
                          units + "</unitDefinition></listOfUnitDefinitions><listOfCompartments>"),
                         ("<kineticLaw>", "<listOfModifiers/><kineticLaw>"),
                         ("</kineticLaw>", "<listOfLocalParameters/></kineticLaw>"),
                         ("</model>", "<listOfEvents/></model>"), ('id="A"', 'id="A" fbc:charge="-1"')]:
            with self.subTest(new):
                self.assert_near(self.final(DECAY.replace(old, new), "A"), 100 / math.e)

    def test_each_missing_attribute_has_its_old_default(self):
        event = (f'<listOfEvents><event><trigger>{mathml("<true/>")}</trigger><listOfEventAssignments>'
                 f'<eventAssignment variable="A">{mathml("<cn>0</cn>")}</eventAssignment></listOfEventAssignments>'
                 "</event></listOfEvents></model>")
        text = DECAY.replace("</model>", event)
        for attribute in ("constant", "fast", "reversible", "boundaryCondition", "hasOnlySubstanceUnits"):
            text = text.replace(f' {attribute}="true"', "").replace(f' {attribute}="false"', "")
        done = self.simulate(text)
        self.assert_near(columns(done.stdout)["A"][-1], 100 / math.e)
        self.assertEqual(done.stderr.count("warning"), 1)

    def test_what_would_be_misread_is_refused(self):
        rule = f'<listOfRules><rateRule variable="kk">{mathml("<cn>1</cn>")}</rateRule></listOfRules>'
        for text, message in [(DECAY.replace("<ci>k</ci>", "<cn>0,5</cn>"), "14:1: .*has a comma"),
                              (DECAY.replace("<ci>k</ci>", '<cn type="e-notation">1<sep/>3x</cn>'),
                               "other than a number"),
                              (with_list(rule), "defines 'kk'"),
                              (DECAY.replace(f"<kineticLaw>{mathml(LAW)}</kineticLaw>", ""), "'fbc' is not supported")]:
            with self.subTest(message):
                self.assertRegex(self.simulate(text, status=1).stderr, message)

    def test_a_constraint_is_mentioned(self):
        text = with_list(f"<listOfConstraints><constraint>{mathml('<false/>')}</constraint></listOfConstraints>")
        self.assertIn("is violated at t = 0", self.simulate(text).stderr)

    def volume_model(self, volume_rule, event):
        species = ('<species id="Z" compartment="V" initialConcentration="3" hasOnlySubstanceUnits="false" '
                   'boundaryCondition="false" constant="false"/></listOfSpecies>')
        rules = f'<listOfRules>{volume_rule}<rateRule variable="Z">{mathml("<cn>1</cn>")}</rateRule></listOfRules>'
        later = mathml(apply("gt", TIME, "<cn>0.5</cn>"))
        trigger = f'<trigger initialValue="true" persistent="true">{later}</trigger>'
        return (with_list(rules).replace("</listOfSpecies>", species)
                .replace("</listOfCompartments>",
                         '<compartment id="V" size="2" constant="false"/></listOfCompartments>')
                .replace("</listOfParameters>", '<parameter id="p" value="2" constant="false"/></listOfParameters>')
                .replace("</model>", f'<listOfEvents><event useValuesFromTriggerTime="true">{trigger}{event}</event>'
                         "</listOfEvents></model>"))

    def test_events_in_volumes_that_change(self):
        def assign(name):
            return (f'<listOfEventAssignments><eventAssignment variable="{name}">{mathml("<cn>4</cn>")}'
                    "</eventAssignment></listOfEventAssignments>")
        follows = f'<assignmentRule variable="V">{mathml("<ci>p</ci>")}</assignmentRule>'
        grows = f'<rateRule variable="V">{mathml("<cn>1</cn>")}</rateRule>'
        wait = f"<delay>{mathml('<cn>0.25</cn>')}</delay>"
        # A volume that doubles halves the concentration. Growth during a wait has no bearing on what is assigned.
        for rule, event, amount in [(follows, assign("p"), 4 * (3.5 / 2 + 0.5)),
                                    (follows, wait + assign("p"), 4 * (3.75 / 2 + 0.25)),
                                    (grows, wait + assign("Z"), 3 * 4.25)]:
            self.assert_near(self.final(self.volume_model(rule, event), "Z", "--select", "Z"), amount)

    def test_long_and_guarded_mathematics(self):
        pieces = "".join(f"<piece><cn>{i}</cn>{apply('lt', TIME, f'<cn>{(i + 1) / 1000}</cn>')}</piece>"
                         for i in range(1200))
        guarded = f"<piece>{apply('divide', '<cn>1</cn>', '<cn>0</cn>')}{apply('lt', TIME, '<cn>-1</cn>')}</piece>"
        for law, made in [(f"<piecewise>{pieces}</piecewise>", 499.5),
                          (f"<piecewise>{guarded}<otherwise><cn>2</cn></otherwise></piecewise>", 2),
                          *((apply("plus", *["<ci>k</ci>"] * count), count) for count in (298, 299, 300, 599, 901)),
                          (apply("times", "<cn>3</cn>", *["<ci>k</ci>"] * 700), 3)]:
            with self.subTest(made):
                self.assert_near(self.final(DECAY.replace(LAW, law), "B"), made)

    def test_a_reversible_law_is_split_for_a_random_run(self):
        reversible = DECAY.replace('reversible="false"', 'reversible="true"')
        net = apply("minus", "<ci>A</ci>", "<ci>B</ci>")
        # The divisor stays at 100, so each molecule flips at the rate 2, and they start evenly parted.
        law = apply("divide", apply("times", "<cn>202</cn>", net),
                    apply("plus", "<cn>1</cn>", "<ci>A</ci>", "<ci>B</ci>"))
        words = ["--stochastic", "--seed", 1, "--runs", 4000, "--set", "A=50", "--set", "B=50"]
        self.assert_near(self.final(reversible.replace(LAW, law), "A-sd", *words),
                         5 * math.sqrt(1 - math.exp(-8)), 0.05)
        done = self.simulate(reversible.replace(LAW, apply("sin", net)), *words, status=1)
        self.assertIn("no plain forward and backward rate", done.stderr)


class Networks(ForeignTest):
    def rate(self, reaction, **parts):
        done = self.rxnrun("simulate", self.write(network(reaction, **parts), "m.net"), "--to", 1e-9, "--points", 2)
        return columns(done.stdout)["S3"][-1] / 1e-9

    def test_laws_and_functions(self):
        free = (-1 + math.sqrt(1 + 4 * 10 * 7)) / 2
        for reaction, rate in [("1 1,2 3,2 MM k K", 3 * 4 * free / (7 + free)), ("1 1,2 3 Sat k", 3),
                               ("1 1,2 3 0.5*Sat k K 4", 0.5 * 3 * 10 / 17 / 2), ("1 1,2 3 Hill k K 2", 12 * 100 / 149),
                               ("1 0 3 rint(K/2-1)+log2(8)^2+sum(1,k,K)*avg(k,K)-sign(k-K)", 3 + 9 + 55 + 1)]:
            with self.subTest(reaction):
                self.assert_near(self.rate(reaction), rate, 1e-6)

    def test_a_name_that_a_species_has_is_changed_with_a_warning(self):
        text = network("1 1 3 S0*S1*S1_", parameters="S0 1\nS1 2\nS1_ 0.5")
        done = self.simulate(text, "--set", "S0=2", name="m.net")
        self.assert_near(columns(done.stdout)["S1"][-1], 10 * math.exp(-2))
        self.assertIn("'S1' is called 'S1__'", done.stderr)

    def test_a_fixed_species_cannot_meet_itself(self):
        text = network("1 1,1 3 k", species="1 $S() 2\n2 E() 0\n3 P() 0")
        mean = self.final(text, "S3-mean", "--stochastic", "--seed", 1, "--runs", 4000, name="m.net")
        self.assert_near(mean, 6, 0.03)
        self.assert_near(self.final(text, "S3", name="m.net"), 12)


class Packed(ForeignTest):
    def test_the_ending_before_gz_tells_the_format(self):
        text = "#" * 2000 + "\n" + network("1 1 3 k")
        packed = gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode())
        self.assert_near(self.final(packed, "S1", name="m.net.gz"), 10 * math.exp(-3))

    def test_damage_and_size(self):
        self.assertIn("cut short", self.simulate(gzip.compress(DECAY.encode())[:-9], status=1).stderr)
        self.assertIn("limit of 64 MB", self.simulate(gzip.compress(b" " * (65 << 20)), status=1).stderr)
