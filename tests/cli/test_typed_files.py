"""Case files as people type them, and past the limits."""
import resource

from support import SANITIZED, CommandTest

CLEAN = """\
title: Câble
line:
  - length: 2 m
    ideal:
      z0: 50 ohm
  - {length: 30 cm, tem: {z_air: 90 ohm, dielectric: {eps: 4, loss_tangent: 0.02, at: 1 GHz}}}
source:
  gaussian: {center: 0.005 us, width: 1 ns}
load: 1 Mohm
probes: {near: start, far: end}
samples: 50
"""
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"), "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"), "CRLF": CLEAN.replace("\n", "\r\n"),
    "code page": CLEAN.replace(" us", "\u00a0µs").encode("cp1252"),
    "tabs of two": CLEAN.replace("  ", "\t"),
    "tabs and spaces": CLEAN.replace("\n  ", "\n\t").replace(": ", ":\t"),
    "tabs of four": CLEAN.replace("  - ", "  -\t").replace("\n    ", "\n\t"),
    "a tab of six": CLEAN.replace("      z0: 50 ohm", "\tz0: 50 ohm\n      velocity_factor: 1"),
    "a tab under a key": CLEAN.replace("      z0", "\tz0"),
    "no space": CLEAN.replace(" ohm", "ohm").replace(" m\n", "m\n"),
    "spellings": CLEAN.replace(" ohm", " Ohms").replace("GHz", "Ghz").replace("Mohm", "MΩ"),
    "micro sign": CLEAN.replace(" us", " \u00b5s"), "mu": CLEAN.replace(" us", " \u03bcs"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").replace("\n", "\u00a0\n")
    .replace("Câble\u00a0", "Câble")}
PULSE = "source: {gaussian: {center: 5 ns, width: 1 ns}}\nload: open\n"
ONE = "line: [{length: 1, ideal: {z0: 50}}]\n" + PULSE


class Typed(CommandTest):
    def outcome(self, text):
        title = self.summary("run", self.write(text), "--csv", "out.csv", "--snapshots", 0)["title"]
        return title, (self.folder / "out.csv").read_text()

    def test_each_form_gives_the_clean_file_s_result(self):
        clean = self.outcome(CLEAN)
        for name, text in FORMS.items():
            with self.subTest(name):
                self.assertEqual(self.outcome(text), clean)

    def test_a_tab_that_could_put_a_segment_on_either_line_is_refused(self):
        text = ("line:\n  - &s {length: 1, ideal: {z0: 50}}\n  - branch:\n      load: open\n"
                "      line:\n        - *s\n\t- *s\n" + PULSE)
        self.assertIn("case.yaml:7: tabs and spaces",
                      self.tline("run", self.write(text), status=2).stderr)

    def test_a_likely_slip_is_warned_of(self):
        lead = "parameters: {lead: 200 cm}\n"
        used = lead + CLEAN.replace("2 m\n", "$lead\n")
        for text, words, message in [
                (lead + CLEAN, (), r":1: lead: nothing .* \$lead"),
                (used, ("--set", "lead=300"), ":1: lead: .* SI units and not in cm"),
                (used, ("--set", "lead=3"), "^$"),
                (CLEAN.replace("1 Mohm", "{c: 15}"), (), ":9: c: .* read as 15 F"),
                (CLEAN.replace("1 Mohm", "{c: 15e-12}"), (), "^$"),
                (CLEAN.replace("1 ns}", "1 ns, carrier: 1 GHz}"), (), "false, slower wave")]:
            self.assertRegex(self.tline("run", self.write(text), "--dry-run", *words).stderr,
                             message)

    def test_what_is_in_doubt_names_its_cause(self):
        for old, new, message, status in [("30 cm", "1,5 mm", ":6: length: a comma splits", 2),
                                          ("Mohm", "MOHM", ":9: load: .* mega or milli", 2),
                                          ("GHz", "mhz", ":6: at: .* mega or milli", 2),
                                          ("Mohm", "mohm", ":9: load: .* read as milliohms", 0)]:
            self.assertRegex(self.tline("run", self.write(CLEAN.replace(old, new)),
                                        status=status).stderr, message)
        self.assertEqual(self.tline("run", self.write(CLEAN.replace("Mohm", "mOhm"))).stderr, "")


class Limits(CommandTest):
    def test_each_is_named_with_the_way_round_it(self):
        def cap():
            if not SANITIZED:  # it reserves terabytes
                resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

        bomb = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n"
                                            for k in range(60))
        rows = [[1e-7] * 33] * 33
        for text, message in [
                ("#" * (65 << 20), "under 64 MiB; thin"),
                ("line: " + "[" * 100000, "200 levels of nesting; a branch"),
                ("a0: &a0 1\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(300)),
                 ":201: .* 200 levels of nesting"),
                (bomb, "limit of 20000000 values; repeat less"),
                ("line:\n" + "- {length: 1, ideal: {z0: 50}}\n" * 500001, "500000 segments; merge"),
                (ONE.replace("ideal: {z0: 50}", f"rlgc: {{l: {rows}, c: 1e-10}}"), "32 .*; leave"),
                (ONE.replace("length: 1", "length: 1e12"), "cells .* limit of 1e.10. Loosen"),
                (ONE + "duration: 1\ngrid: {time_step: 1 ps}", "steps .* limit of 1e.11. Lengthen"),
                (ONE + "snapshots: {count: 1e6, points: 1e6}", "limit of 1 TB of output; ask for"),
                *[(ONE.replace("length: 1", "length: 1e8"), "memory .* limit of 4.29e.09. Loosen"),
                  (ONE + "samples: 1e8\nprobes: {a: 0, b: 0, c: 0}", "past the limit .*; ask for")
                  ] * (not SANITIZED)]:
            with self.subTest(message):
                done = self.tline("run", self.write(text), status=None, preexec_fn=cap, timeout=60)
                self.assertIn(done.returncode, (1, 2))
                self.assertRegex(done.stderr, "case.*" + message)
                self.assertEqual(self.files(), ["case.yaml"])
