"""Tables as people save them."""
import json

from program import ProgramTest

MODEL = 'species H "Hares", L "Lynx"; H -1-> L; H = 1; N := H + L'
CLEAN = "t,H,L\n0,1234.5,2\n1,0.5,\n3,7,-4\n"
POINTS = {"H": [(0, 1234.5), (1, 0.5), (3, 7)], "L": [(0, 2), (3, -4)]}


class Tables(ProgramTest):
    def plot(self, data, *words, **options):
        table = self.write(data, "data.csv")
        return self.rxnrun("plot", self.write(MODEL), "--data-file", table.name, "--data", *words, **options)

    def points(self, data, *words):
        charts = json.loads(self.plot(data, *words).stdout)["charts"]
        return {each["name"].removesuffix(", data"): list(zip(each["x"], each["y"]))
                for chart in charts for each in chart["series"] if each["name"].endswith(", data")}

    def test_they_read_like_a_clean_one(self):
        for data in [CLEAN, CLEAN.replace("\n", "\r\n").encode("utf-16"), CLEAN.replace("\n", "\r").encode("utf-8-sig"),
                     "Zählung, 1900\nt;H;L\n0;1.234,5;2\n1;0,5;NA\n3;7;-4\n".encode("cp1252"),
                     "sep=;\nt;H;L;;\n;;;;\n0;1 234,5;2\n1;0,5\n3;7;−4\n",
                     't\tH\tL\n0\t"1,234.5"\t2\n1\t.5\t#N/A\n3\t7e0\t-4',
                     '"t","H","L"\n"0","1234,5","2"\n"1","0,5",""\n"3","7","-4"\n',
                     "# t H L\n  0  1234.5   2\n  1   0.5  nan\n  3   7  -4\n",
                     "Pelts, Canada\nYears,1900\n\nyear,lynx (1000s),HARES\nyr,k,k\n3,-4,7\n# gap\n0,2,1234.5\n1,,0.5\n"
                     "Source: Hewitt,1921\n",
                     ",time,H,L,remark\n7,0,1234.5,2,good\n8,1,0.5,,\n9,3,7,-4,wet\n",
                     ",age,H,L\n0,0,1234.5,2\n1,1,0.5,\n2,3,7,-4\n",
                     "H,L,day\n1234.5,2,0\n0.5,,1\n７,-4,3\n",
                     "year|h|l\n1900|1234.5|2\n1901|0.5|\n1903|7|-4\n"]:
            with self.subTest(data):
                self.assertEqual(self.points(data), POINTS)
                self.assertEqual(self.plot(data).stderr, "")

    def test_dates_are_days(self):
        for dates in ["2020-02-28 2020-02-29 2020-03-02", "28.02.2020 29.02.2020 2.3.2020", "2/28/20 2/29/20 3/2/20",
                      "20200228 20200229 20200302",
                      "28/2/2020 29/2/2020 2/3/2020", "28-Feb-2020 29-Feb-2020 02-Mar-2020",
                      '"Feb_28,_2020" "February_29th,_2020" "Mar_2,_2020"',
                      "2020-02-28T12:00:00Z 2020-02-29_12:00 2020/3/2_12:00_PM"]:
            with self.subTest(dates):
                rows = zip(dates.split(), ["1234.5,2", "0.5,", "7,-4"])
                text = "".join(f"{date},{rest}\n" for date, rest in rows).replace("_", " ")
                self.assertEqual(self.points("date,H,L\n" + text), POINTS)

    def test_months_and_times_of_day(self):
        self.assertEqual(self.points("date;H\n12.2020;1\n01.2021;2\n")["H"], [(0, 1), (31, 2)])
        found = self.points("date,time,H\n2020-01-01,08:00,1\n2020-01-01,20:00,2\n")
        self.assertEqual(found["H"], [(0, 1), (0.5, 2)])

    def test_columns_of_errors_are_no_repeats(self):
        for header in ("t,H,H (SD)", "t,H (mean),H (log10)", "t,H,H\nh,mean,SE"):
            self.assertEqual(self.points(header + "\n0,8,0.5\n"), {"H": [(0, 8)]})

    def test_what_may_be_misread_gets_a_warning(self):
        self.assertIn("--from 0", self.plot("t,H\n24,8\n30,4\n").stderr)
        self.assertIn("one run", self.plot("t,group,H\n0,a,8\n0,b,80\n").stderr)

    def test_the_start(self):
        self.assertEqual(self.points("t,H\n5,1\n10,2\n")["H"], [(5, 1), (10, 2)])
        self.assertEqual(self.points("t,H\n6,1\n10,2\n")["H"], [(0, 1), (4, 2)])
        self.assertEqual(self.points("t,H\n-1,1\n10,2\n", "--from", "-2")["H"], [(1, 1), (12, 2)])
        self.assertEqual(self.points("t,H\n2020-01-02,1\n", "--from", "2019-12-31")["H"], [(2, 1)])

    def test_map_and_repeats(self):
        found = self.points('a,when,"b, wet",H,H\n1,0,2,3,4\n', "--map", "when=t,a=N", "--map", "b, wet=2*L")
        self.assertEqual(found, {"N": [(0, 1)], "2*L": [(0, 2)], "H": [(0, 3), (0, 4)]})

    def test_a_column_that_is_left_out_is_named(self):
        self.assertRegex(self.plot("t,H,Lynxes\n0,1,2\n").stderr, r"1:5: warning: .*'Lynxes'(.|\n)*--map Lynxes=L")

    def test_what_is_in_doubt_is_refused_with_its_place(self):
        for data, message in [('t,H\n0,"1,234"\n', "2:3: error: in row 2, column 2 .* decimal comma or thousands"),
                              ("t,H\n3/4/2020,1\n3/5/2020,2\n", "row 2, column 1 .* day first or its month"),
                              ("t,H\n13/4/2020,1\n4/14/2020,2\n", "row 3, column 1 .* another order"),
                              ("t;H\n0;8.000\n3;980\n", "decimal point or thousands"),
                              ("t\tH\n0\t8.000\n3\t980\n", "decimal point or thousands"),
                              ("year,H\n2008-09,1\n2009-10,2\n", "month or a season"),
                              ("t,H (mg),H (ug)\n0,1,1000\n", "could repeat an earlier one"),
                              ("t,H,t,H\n0,1,5,1\n", "second column of times"),
                              ("t H L\n0 8 0\n1   4\n2 2 6\n", "row 3 has 2 cells"),
                              ("t,H\n0,1\n24h,<0.1\n", "row 3"), ("t,H\n0 h,8 mg\n1,1\n", "2:1: error"),
                              ("t,H\n0,1\n####,4\n2,1\n", "row 3"),
                              ("t,H\n0,1\n1,2,5\n", "row 3 has 3 cells"),
                              ("t,H\n0,1\n1,<0.5\n", "row 3, column 2 .* limit of detection"),
                              ("t,H,L\n0,1,1\n1,x,1\n", "row 3, column 2 .* 'x' is not a number"),
                              ("t,H,L\nO,1,l\n1,1,1\n", "2:1: error"),
                              ("t,H\n0,1\nlost,lost\n2,1\n", "row 3"),
                              ("t,H\n0,1\n,2\n", "row 3 has a value, but no time"),
                              ("t,H\n-1,1\n9,2\n", "before the model's start .* --from -1"),
                              ("0,1\n1,2\n", "no header"), ("", "no rows"), (b"PK\x03\x04", "zip archive"),
                              ("t,Q\n0,1\n", "no column .* --map Q="),
                              ("t,H\n" + "0,1\n" * 100_001, "limit of 100000 values"),
                              ("t,H\n" + ",,,\n" * 300_000, "past the limits")]:
            with self.subTest(message):
                self.assertRegex(self.plot(data, status=1).stderr.replace("\n", " "), message)
