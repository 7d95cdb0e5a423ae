"""PEtab problems on one small model, whose solution is known."""
import json
import math

from program import ProgramTest

# In a volume of 2, the concentration of A relaxes from 1 to s/k. The SBML is changed so that A stands for that.
MODEL = "compartment V = 2: A; 0 =(V*s)=> A; A =(V*k*A)=> 0; A = 2; s = 3; k = 1"
YAML = """format_version: 1
parameter_file: parameters.tsv
problems:
  - sbml_files: [model.xml]
    condition_files: [conditions.tsv]
    observable_files: [observables.tsv]
    measurement_files:
      - measurements.tsv
"""
PARAMETERS = "parameterId parameterScale lowerBound upperBound nominalValue estimate\n"
MEASUREMENTS = "observableId preequilibrationConditionId simulationConditionId time measurement observableParameters\n"
TABLES = {"parameters": PARAMETERS + "k log10 1e-3 1e3 0.5 1\ngain lin 0 9 2 0\nsd log 1e-3 9 0.25 1",
          "conditions": "conditionId s A\nlow 1 NaN\nhigh 4 NaN\nreset 4 7",
          "observables": "observableId observableFormula noiseFormula\ny observableParameter1_y*A sd"}


def level(time, start, inflow, k=0.5):
    return inflow / k + (start - inflow / k) * math.exp(-k * time)


class Petab(ProgramTest):
    def run_fit(self, *words, yaml=YAML, status=0, **tables):
        self.rxnrun("convert", self.write(MODEL), "-o", "model.xml")
        self.write((self.folder / "model.xml").read_text().replace('Units="true"', 'Units="false"'), "model.xml")
        for name, text in (TABLES | {"measurements": MEASUREMENTS + "y ~ high 1 5 1"} | tables).items():
            self.write(text.replace(" ", "\t").replace("~", ""), f"{name}.tsv")
        return self.rxnrun("fit", self.write(yaml, "problem.yaml").name, *words, status=status)

    def score(self, **tables):
        return json.loads(self.run_fit("--evaluate", "--json", **tables).stdout)

    def test_conditions_steady_states_and_overrides(self):
        for row, expected in [("y ~ high 1 0 1", level(1, 1, 4)), ("y low high 1 0 gain", 2 * level(1, 2, 4)),
                              ("y low reset 1 0 1", level(1, 7, 4)), ("y high low inf 0 3", 6),
                              ("y low high 0 0 1", 2)]:
            with self.subTest(row):
                self.assert_near(self.score(measurements=MEASUREMENTS + row)["chi2"], (expected / 0.25) ** 2, 1e-7)

    def test_each_noise_and_scale(self):
        scales = {"lin": (lambda y: y, 1), "log": (math.log, 5), "log10": (math.log10, 5 * math.log(10))}
        for scale, (transform, stretch) in scales.items():
            miss = abs(transform(5) - transform(level(1, 1, 4))) / 0.25
            for noise, expected in [("normal", math.log(0.25 * math.sqrt(2 * math.pi)) + miss ** 2 / 2),
                                    ("laplace", math.log(0.5) + miss)]:
                table = ("observableId observableFormula noiseFormula observableTransformation noiseDistribution\n"
                         f"y observableParameter1_y*A sd {scale} {noise}")
                self.assert_near(self.score(observables=table)["negative_log_likelihood"], expected + math.log(stretch))

    def test_formulas_as_sympy_writes_them(self):
        table = ("observableId observableFormula noiseFormula\n"
                 "y log(8,2)**2+pow(time,2)+log2(4)*Abs(-1e-1)+piecewise(1,time>3,0)+observableParameter1_y y/2")
        self.assert_near(self.score(observables=table)["chi2"], ((11.2 - 5) / 5.6) ** 2)

    def test_a_fit_through_a_steady_state(self):
        misses = [0.01, -0.01] * 4
        rows = [f"y low high {i // 2} {level(i // 2, 1 / 0.3, 4, 0.3) + miss} 1" for i, miss in enumerate(misses)]
        for noise in ("sd", "1*sd+0*A", "sqrt(sd^2)"):
            fit = json.loads(self.run_fit("--json", measurements=MEASUREMENTS + "\n".join(rows),
                                          observables=TABLES["observables"].replace("*A sd", "*A " + noise)).stdout)
            self.assert_near(fit["estimates"]["k"]["value"], 0.3, 1e-5)
            self.assert_near(fit["estimates"]["sd"]["value"], 0.01, 1e-3)
            for end in fit["estimates"]["sd"]["interval"]:
                self.assert_near(8 * (2 * math.log(end / 0.01) + (0.01 / end) ** 2 - 1), 3.841459, 1e-2)

    def test_faults_have_their_place(self):
        for change, message in [({"yaml": YAML.replace("version: 1", "version: 2.0.0")}, "yaml:1:1: .*not supported"),
                                ({"yaml": "a: [\n"}, "not YAML"), ({"yaml": ""}, "needs 'format_version'"),
                                ({"yaml": YAML.replace("model.xml", "none.xml")}, "yaml:4:3: .*none.xml"),
                                ({"measurements": MEASUREMENTS + "y ~ hot 1 5 1"}, "measurements.tsv:2:.*'hot'"),
                                ({"measurements": MEASUREMENTS + "y ~ high 1 5"}, "needs a value for observableP"),
                                ({"conditions": "conditionId q\nhigh 1"}, "'q' is not in the model"),
                                ({"parameters": PARAMETERS + "k log -1 1 1 1"}, "bounds"),
                                ({"observables": "observableId observableFormula noiseFormula\ny B 1"}, "names 'B'")]:
            with self.subTest(message):
                self.assertRegex(self.run_fit("--evaluate", status=1, **change).stderr, message)
