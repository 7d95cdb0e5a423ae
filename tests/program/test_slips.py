"""Slips that read as another model get a warning, and models that only look like them get none."""
import json

from program import ProgramTest

SLIPS = {
    "frozen_value": ["growth = r*N; N' = growth; r = 1; N = 1", "v = S/(1 + S); 0 -v-> P; S -1-> 0; S = 1",
                     "force = b*I; S' = -force*S; I' = force*S; b = 1", "S = 9 - I; I' = S*I; I = 1",
                     "total = A + B; A -1-> 0; B' = total; A = 1",
                     "g := sin(t); k = 2*g; x' = k", "a = r*N; b = 2*a; N' = b; r = 1",
                     "0 -1-> S; S + I -1/N-> 2I; N = S + I; S = 9; I = 1"],
    "whole_flux": ["A -2*A-> B; A = 1", "S -S/(1 + S)-> P; S = 1", "A -(A - 2*B)-> B; A = 1", "B <-A^2- 2A; A = 1",
                   "v := 2*A; A -v-> B; A = 1"],
    "numbered_line": ["1. A -1-> B\n2. B -1-> C", "(1) A -1-> B\n(2) B -1-> C", "1 A -1-> B\n2 B -1-> C\n3 C -1-> D"],
    "lost_exponent": [f"x' = k; k = {k}" for k in ("10-3", "1.5×10−3", "2*10-3", "6.02×1023", "1.5*10e-3")],
    "missing_brackets": ["x' = x^1/2", "x' = -x^1/2; x = 1", "x' = 2/x^1/2; x = 1", "x' = 2*x/K + x; K = 1",
                         "x' = a/1+y^2-x; y' = -y; a = 1; y = 1", "x' = 1/1 + exp(-x)", "x' = 2*x/1 + x"],
    "comma_in_number": ["x' = min(x, 1,000)"],
    "euler_number": ["x' = e*x + e^(-t); e = 0.2"],
    "twin_names": ["Fox -1-> 2 Foxes; Fox = 1", "Wolves -1-> 0; Wolf -1-> 0; Wolf = 1", "Prey -1-> 2 prey; Prey = 1",
                   "Infected -1-> 2 Infected; Infectd -1-> R; Infected = 1", "0 -1-> X_2; X2 -1-> 0",
                   "0 -1-> \u0412; B -1-> 0"],
    "word_for_nothing": ["A -1-> null; A = 1"],
    "joined_coefficient": ["A -1-> nB; n = 2"],
    "joined_lines": ["A -1-> B +\nC -1-> D"],
    "sign_in_name": ["IL-6 -> B", "HA -1-> A + H+\nB -1-> 0"],
    "split_assignments": ["A -1-> B\nat 5: A = 10; B = 2", "A -1-> B\nstart A = 4; B = 3"],
    "condition_as_time": ["x' = 1; at x > 5: x = 0"],
    "derivative_as_value": ["x' = y; ẏ = -x; y = 1", "x' = y; dydt = -x; y = 1"],
}

SOUND = [
    "N -r-> 2N; N -r*N/K-> 0; r = 1; K = 2; N = 1",
    "N -(1 - N/K)-> 2N; K = 2*N; N = 1",
    "N' = N*(1 - N/K) - h; h = K/10; K = 10*N; N = 1",
    "S + I -b-> 2I; I -1-> R; b = 2/S; S = 9; I = 1",
    "S + I -1/N-> 2I; I -1-> R; N = S + I; S = 9; I = 1",
    "0 -10-> S; S -1-> 0; I -1-> 0; S + I -1/N-> 2I; N = S + I; S = 9; I = 1",
    "S' = -2*S*I/N + I; I' = 2*S*I/N - I; N = 5",
    "X' = p - d*X + sin(t); p = d*X; d = 1; X = 2",
    "T' = room - T; room_start = T - 20; room = 20; y' = room_start; T = 90",
    "A -1-> B; half = A/2; A = 1; when A < half: B = 0",
    "N + P -N/(1 + N^2)-> P; N = 1; P = 1",
    "lacI -1-> lacI + LacI; lacI = 1; LacI -1-> 0",
    "nitrite -1-> nitrate; ERK -1-> ERKs; Erk -1-> Erkp; nitrite = 1; ERK = 1; Erk = 1",
    "species Rabbits; Rabbit -1-> 2 Rabbits; Rabbit = 1",
    "1 A + 2 B -1-> 1 C\n2 C -1-> 0\nA = 1; B = 1",
    "x' = 10-3*x + 2*10 - 3",
    "A -k-> B; at 5: A = 10; A = 1; k = 1",
    "A-k ->B; k = 1; A = 1",
    "x' = x/1 + x^2/2 - x^3/1 - x",
    "title' = -title",
    "0 =(2 + sin(t))=> X; X -1-> 0",
]


class Slips(ProgramTest):
    def warnings(self, text):
        found = json.loads(self.rxnrun("check", "-", "--json", input=text).stdout)
        return [each["code"] for each in found["diagnostics"]]

    def test_each_slip_gets_its_warning(self):
        for code, texts in SLIPS.items():
            for text in texts:
                with self.subTest(text):
                    self.assertIn(code, self.warnings(text))

    def test_a_sound_model_gets_none(self):
        for text in SOUND:
            with self.subTest(text):
                self.assertEqual(self.warnings(text), [])

    def test_a_slip_still_runs_as_it_is_written(self):
        done = self.rxnrun("-", "--json", input="1. A -k*A-> B\n2. B -k-> C\nk = 1.5×10-3; A = 1")
        report = json.loads(done.stdout)
        self.assertEqual(report["parameters"], {"k": 12})
        self.assertEqual(report["equations"]["B"], "k*A^2 - 2*k*B^2")
        self.assertEqual(done.stderr.count("warning"), 4)
