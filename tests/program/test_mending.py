"""`rxnrun check --fix`: other notations become the model that they mean, and a guess is left alone."""
import json
import math
import random
import re

from program import ROOT, ProgramTest
from test_cases import NAME, value_of

VALUES = "a = 1; b = 2; c = 3; k = 4; r = 5; K = 6; V = 7"

# Each text with the rates that it means, worked out by hand from the rules of its notation.
MEANINGS = [
    # Antimony: the rate is the whole flux, and a boundary species does not change.
    ("J0: $X -> S; k*X\nS -> $W; V*S/(K + S);\nX = 2", {"S": "k*X - V*S/(K + S)"}),
    ("model *m() // two steps\n  A + 2 B => C; k*A*B^2 - r*C\n  C -> ; a\n  -> A; b\nend",
     {"A": "b - (k*A*B^2 - r*C)", "B": "-2*(k*A*B^2 - r*C)", "C": "k*A*B^2 - r*C - a"}),
    ("A -> B; k*E\nE = 2", {"A": "-k*E", "B": "k*E"}),
    ("A -> B; v\nv := k*A", {"A": "-k*A", "B": "k*A"}),
    ("function f(x, y)\n  x/(y + x)\nend\nspecies S = 1, $P = 2\nS -> P; f(S, K)", {"S": "-S/(K + S)"}),
    ("A -> ; piecewise(k*A, time < 5, 0)", {"A": "-k*A"}),
    # Catalyst: mass action with 1/n!, unless the arrow is double.
    ("k, 2A --> B", {"A": "-k*A^2", "B": "k*A^2/2"}),
    ("k, A + A + A --> 0", {"A": "-k*A^3/2"}),
    ("(k, r), A <--> 3B", {"A": "-k*A + r*B^3/6", "B": "3*k*A - r*B^3/2"}),
    ("a - b, B <-- 2*A", {"A": "-(a - b)*A^2", "B": "(a - b)*A^2/2"}),
    ("k*A, A --> B", {"A": "-k*A^2", "B": "k*A^2"}),
    ("k, 2A => B", {"A": "-2*k", "B": "k"}),
    ("m = @reaction_network begin\n  (a, b), (A, B) --> ∅\n  hill(A, V, K, 2), 0 → B\nend",
     {"A": "-a*A", "B": "V*A^2/(A^2 + K^2) - b*B"}),
    ("@combinatoric_ratelaws false\nk, 2A --> 0", {"A": "-2*k*A^2"}),
    # Books.
    ("2A -> B, k", {"A": "-2*k*A^2", "B": "k*A^2"}),
    ("A <-> B, k, r", {"A": "r*B - k*A", "B": "k*A - r*B"}),
    ("A -> B, rate = k[A]", {"A": "-k*A", "B": "k*A"}),
    ("A -k[A]-> B", {"A": "-k*A", "B": "k*A"}),
    ("a A + b*B -k-> c C\nB = 1", {"A": "-a*k*A^a*B^b", "B": "-b*k*A^a*B^b", "C": "c*k*A^a*B^b"}),
    ("OH- + H+ -k-> W", {"OH_minus": "-k*OH_minus*H_plus", "H_plus": "-k*OH_minus*H_plus", "W": "k*OH_minus*H_plus"}),
    ("IL-6 -k-> 0\nx' = IL-6", {"IL_6": "-k*IL_6", "x": "IL_6"}),
    ("1. 2A -k-> B\n2. B -r-> 0", {"A": "-2*k*A^2", "B": "k*A^2 - r*B"}),
    ("(1) A -k-> B\n(2) B -r-> 0", {"A": "-k*A", "B": "k*A - r*B"}),
    ("• x' = -kx   (1)\n• y' = x(1 - y)   (2)", {"x": "-k*x", "y": "x*(1 - y)"}),
    ("dN/dt = rN(1 − N/K) − aN²/(b² + N²)", {"N": "r*N*(1 - N/K) - a*N^2/(b^2 + N^2)"}),
    ("x' = V/aK - 1/2 x + be^-kt", {"x": "V/(a*K) - x/2 + b*exp(-k*t)"}),
    ("x' = a[1 - x]{2 + x} + x|x| + sin 2t", {"x": "a*(1 - x)*(2 + x) + x*abs(x) + sin(2*t)"}),
    ("x'(t) = a x(t) y(t)\ndy(t)/dt = -y(t)", {"x": "a*x*y", "y": "-y"}),
    ("ẋ = a(y - x)\nẏ = -xy + sin(t)", {"x": "a*(y - x)", "y": "-x*y + sin(t)"}),
    ("ẍ = -cẋ - kx", {"x": "v_x", "v_x": "-c*v_x - k*x"}),
    ("x'' = -c x' - x; x'(0) = 1", {"x": "v_x", "v_x": "-c*v_x - x"}),
    ("dy/dx = 2xy - sin(x)", {"y": "2*t*y - sin(t)"}),
    ("x' = a*x\n  - b*x^2  # crowding\n  + c", {"x": "a*x - b*x^2 + c"}),
    ("x' = e^(-t)/a + e^x/(1 + e^x) + e^-t*sin(t)", {"x": "exp(-t)/a + exp(x)/(1 + exp(x)) + exp(-t)*sin(t)"}),
    ("x' = sin^2(t) + kcos²(a(1 - x)) + sin^b(x) - cos^3 t",
     {"x": "sin(t)^2 + k*cos(a*(1 - x))^2 + sin(x)^b - cos(t)^3"}),
    # LaTeX.
    (r"\frac{dx}{dt} = -x^\frac{1}{2} + x^-\frac13 + e^{t}/a", {"x": "-sqrt(x) + x^(-1/3) + exp(t)/a"}),
    (r"\dot x = \sin^2(t) + \cos^{2}\frac{t}{2}", {"x": "sin(t)^2 + cos(t/2)^2"}),
    (r"\dot x = \log_{10} x + \log_2\frac{x}{K} + \ln\sqrt{x}", {"x": "log(x)/log(10) + log(x/K)/log(2) + log(x)/2"}),
    ("\\begin{align}\n\\frac{\\mathrm{d}S}{\\mathrm{d}t} &= -\\beta SI, \\\\\n\\dot{I} &= \\beta S I - rI.\n"
     "\\end{align}\nβ = 1", {"S": "-β*S*I", "I": "β*S*I - r*I"}),
    (r"$$\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right) - \frac{a}{bN}\sqrt{N}$$",
     {"N": "r*N*(1 - N/K) - a/(b*N)*sqrt(N)"}),
    (r"\dot x_1 = \frac{1}{2}x_1^{a+1} - k_{-1} e^{-kt}; k_{-1} = 2", {"x_1": "x_1^(a + 1)/2 - k_m1*exp(-k*t)"}),
    (r"2A \xrightleftharpoons[r]{k} B", {"A": "2*r*B - 2*k*A^2", "B": "k*A^2 - r*B"}),
    (r"\dot{x} = x^aK^b", {"x": "x^a*K^b"}),
    (r"A \overset{k}{\to} \emptyset", {"A": "-k*A"}),
    # XPP, whose fixed variables hold at all times; MATLAB; Mathematica.
    ("x'=-w*X\nw=x+1\nf(u)=u^2\naux z=f(x)\npar p=1,q=2\ninit x=1\n@ total=5,dt=.1\ndone", {"x": "-(x + 1)*x"}),
    ("dxdt = a*x - x.*y; % prey\ndydt = -y.^2;", {"x": "a*x - x*y", "y": "-y^2"}),
    ("x'[t] == -k x[t] + Exp[-t]\nx[0] == 1", {"x": "-k*x + exp(-t)"}),
    # Slips that ran as another model.
    ("growth = r*N*(1 - N/K)\nN' = growth", {"N": "r*N*(1 - N/K)"}),
    ("S + I -b*S*I-> 2I", {"S": "-b*S*I", "I": "b*S*I"}),
    ("S + I -b*S*I-> 2I; I -r*I-> 0", {"S": "-b*S*I", "I": "b*S*I - r*I"}),
    ("up = r*N; down = a*N^2; N' = up - down", {"N": "r*N - a*N^2"}),
    ("x' = -1.5×10-3*x", {"x": "-0.0015*x"}),
    ("A -f-> 0\nf = 1 + sin(t)", {"A": "-(1 + sin(t))*A"}),
]

# Each has two readings, or none here.
GUESSES = ["A -> B", "A -> B; k", "A, B -> C", "A B -k-> C", "A <-k-> B", "x' = -x(t - 1)", "x' = x(0)", "x' = a/2x",
           "x' = a/K(1 + x)", "x' = e^2t", "x' = a // b", "x' = y\ndy/dx = x", "x' = q; q = 1,000", "x' = -X",
           "x' = q*u\nq = 2 per day\nu = 3 hours", "x' = birth rate", "x' = aKV; KV = 1",
           "x' = \\int x", "x' = a*e^-b/K", "x' = e^-t/a - x", "x' = e^-k*t", "x' = e^-(t - a)/b", "x' = 2^2t",
           "x' = -x; x = 6.02x1023", "x' = sin^-2(x)", "x' = log_b x"]

# These read, and may be meant as they are.
DOUBTS = ["Rabbit -a-> 2 Rabbits", "A -k*A-> B; B -k-> 0", "A -k*A-> 0; A = 1", "A -k-> B\nat 5: A = 10; B = 2",
          "x' = -x + Dose; x = 1; Dose = 2*x", "0 -supply-> X; X -k-> 0; X = 1; supply = X^2"]


class Roughener:
    """A random mass-action model, which it writes as other programs and books would."""

    def __init__(self, seed):
        draw = self.draw = random.Random(seed)
        self.species = draw.sample("ABNPSXYZ", 3)
        self.reactions = [(rate, self.some(), self.some()) for rate in draw.sample("abcgkmqr", draw.randint(2, 5))]
        self.reactions += [("u", {name: 1 for name in self.species}, {})]
        self.terms = {name: [(right.get(name, 0) - left.get(name, 0), rate, left)
                             for rate, left, right in self.reactions if right.get(name, 0) != left.get(name, 0)]
                      for name in self.species}

    def some(self):
        names = self.draw.sample(self.species, self.draw.randint(0, 2))
        return {name: self.draw.choice([1, 1, 2, 3]) for name in names}

    def side(self, counts, nothing):
        gap = self.draw.choice(["", " "])
        return " + ".join(name if n == 1 else f"{n}{gap}{name}" for name, n in counts.items()) or nothing

    def flux(self, rate, left, times="*", power="{}^{}"):
        return times.join([rate] + [name if n == 1 else power.format(name, n) for name, n in left.items()])

    def rate_of(self, name, times="*", power="{}^{}"):
        return " ".join(f"{'+' if n > 0 else '-'} {f'{abs(n)}{times}' * (abs(n) > 1)}{self.flux(*term, times, power)}"
                        for n, *term in self.terms[name]).removeprefix("+ ")

    def antimony(self):
        return [f"{self.draw.choice(['', f'J{i}: '])}{self.side(left, '')} {self.draw.choice(['->', '=>'])} "
                f"{self.side(right, '')}; {self.flux(rate, left)}{self.draw.choice(['', ';', ' // step'])}"
                for i, (rate, left, right) in enumerate(self.reactions)]

    def catalyst(self):
        def line(rate, left, right):
            sides = self.side(left, "0"), self.side(right, "∅")
            constant = f"{math.prod(map(math.factorial, left.values()))}*{rate}".removeprefix("1*")
            return self.draw.choice([f"{constant}, {sides[0]} --> {sides[1]}", f"{constant}, {sides[1]} <-- {sides[0]}",
                                     f"{self.flux(rate, left)}, {sides[0]} => {sides[1]}"])
        return ["@reaction_network begin", *(line(*reaction) for reaction in self.reactions), "end"]

    def numbered(self):
        label = self.draw.choice(["{}. ", "{}) ", "({}) ", "• "])
        return [f"{label.format(i + 1)}{self.side(left, '0')} -{rate}-> {self.side(right, '0')}"
                for i, (rate, left, right) in enumerate(self.reactions)]

    def book(self):
        head = self.draw.choice(["d{}/dt", "{}'", "{}\u0307", "d{}dt", "{}'(t)", "d/dt {}"])
        return [f"{head.format(name)} = {self.rate_of(name, self.draw.choice(['', ' ', '·']))}".replace(" - ", " − ")
                for name in self.species]

    def latex(self):
        head = self.draw.choice([r"\frac{{d{}}}{{dt}}", r"\dot{{{}}}", r"\dfrac{{\mathrm{{d}}{}}}{{\mathrm{{d}}t}}"])
        times = self.draw.choice(["", " ", r"\,", r" \cdot "])
        rates = [self.rate_of(name, times, "{}^{{{}}}") for name in self.species]
        return [r"\begin{align*}", *(rf"{head.format(name)} &= {rate}, \\" for name, rate in zip(self.species, rates)),
                r"\end{align*}"]

    def values(self):
        return "; ".join(f"{name} = 1" for name in self.species + [rate for rate, *_ in self.reactions])


class Mending(ProgramTest):
    def mend(self, text, status=0):
        return self.rxnrun("check", "-", "--fix", input=text, status=status).stdout

    def assert_mends_to(self, text, rates):
        mended = self.mend(text)
        equations = json.loads(self.rxnrun("equations", "-", "--json", input=mended).stdout)["equations"]
        self.assertCountEqual(equations, rates, mended)
        draw = random.Random(1)
        point = {name: draw.uniform(1, 2) for name in NAME.findall(" ".join(["t", *rates, *rates.values()]))}
        for name, rate in rates.items():
            self.assertAlmostEqual(value_of(equations[name], point), value_of(rate, point), 9, mended)
        self.assertEqual(self.mend(mended), mended)

    def test_each_notation_keeps_its_meaning(self):
        for text, rates in MEANINGS:
            with self.subTest(text):
                self.assert_mends_to(f"{text}\n{VALUES}\n", rates)

    def test_a_roughened_model_mends_to_its_own_equations(self):
        for seed in range(8):
            model = Roughener(seed)
            for notation in (model.antimony, model.catalyst, model.numbered, model.book, model.latex):
                text = "\n".join([*notation(), model.values()])
                with self.subTest(text):
                    self.assert_mends_to(text, {name: model.rate_of(name) for name in model.species})

    def test_a_guess_is_not_applied(self):
        for guess in GUESSES + DOUBTS:
            with self.subTest(guess):
                text = f"{guess}\n{VALUES}\n"
                self.assertEqual(self.mend(text, 0 if guess in DOUBTS else 1), text)

    def test_the_likely_readings_are_offered(self):
        for text, advice in [("x' = e^-t/tau - x; tau = 2", "exp(-t/tau) or exp(-t)/tau"),
                             ("x' = 2^2t", "2^2*t, or x' = 2^(2*t)"), ("A = 6.02x1023", "write A = 6.02e23"),
                             (r"x' = \tan^{-1} x", "write x' = atan(x)\n"),
                             ("k, n*A + 2*B --> 0", "write (n) A + 2*B -k/2/factorial(n)-> 0"),
                             ("x' = sin^-1(x)", "write x' = asin(x)\n")]:
            with self.subTest(text):
                self.assertIn(advice, self.rxnrun("check", "-", input=text, status=1).stderr)

    def test_comments_and_layout_are_kept(self):
        text = 'title "2x, as is"\n\n  dN/dt   =  rN(1 - N/K)   # 2x here, and k[A]\nr = 1;  K = 1,5 # a,b\n'
        self.assertEqual(self.mend(text), text.replace("rN(", "r*N*(").replace("1,5", "1.5"))

    def test_a_sound_model_is_not_touched(self):
        for path in ROOT.glob("examples/*.rxn"):
            self.assertEqual(self.mend(path.read_text()), path.read_text())

    def test_more_faults_than_are_ever_shown(self):
        text = "".join(f"X{i} -> X{i + 1}; k*X{i}\n" for i in range(120)) + "k = 1; X0 = 1"
        self.assertEqual(self.mend(text).count("=>"), 120)

    def test_json_gives_a_fix_as_edits_in_characters(self):
        found = json.loads(self.rxnrun("check", "-", "--json", input="β = 1\nξ' = β ξ", status=1).stdout)
        [fault] = found["diagnostics"]
        self.assertEqual([found["reads"], fault["severity"], fault["code"], fault["line"]],
                         [False, "error", "missing_times", 2])
        self.assertEqual(fault["fix"], {"sure": True, "edits": [
            {"from": {"line": 2, "column": 7}, "to": {"line": 2, "column": 8}, "text": "*"}]})
        mended = json.loads(self.rxnrun("check", "-", "--json", "--fix", input="β = 1\nξ' = β ξ").stdout)
        self.assertEqual([mended["text"], len(mended["mended"]), mended["diagnostics"]], ["β = 1\nξ' = β*ξ", 1, []])

    def test_the_cause_is_named(self):
        for text, cause in [("IL-6 -k-> 0", "hyphen"), ("x' = IL-6", "hyphen"), ("H+ + A -k-> B", "charge"),
                            ("A' = -k[A]", "concentration"), ("x' = -x(t - 1)", "delay"), ("dy/dx = x; x' = 1", "'t'")]:
            with self.subTest(text):
                self.assertIn(cause, self.rxnrun("check", "-", input=text, status=1).stderr)

    def test_a_word_processors_file_is_named(self):
        for start, kind in [(b"PK\3\4\0word/document.xml", ".docx"), (b"PK\3\4\0vnd.oasis.opendocument.text", ".odt"),
                            (b"{\\rtf1 A -k-> B}", ".rtf"), (b"\xd0\xcf\x11\xe0\xa1", ".doc"), (b"%PDF-1.7", "PDF")]:
            said = self.rxnrun(self.write(start), status=1).stderr
            self.assertRegex(said, f"{re.escape(kind)}.*not plain text")
