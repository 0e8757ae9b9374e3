"""Files as people have them: odd names, other editors, other locales and Git LFS."""

import os
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from product import SCENE, ProductTest, prefix, run

LFS_POINTER = "version https://git-lfs.github.com/spec/v1\noid sha256:" + "0" * 64 + "\nsize 1234\n"
NOT_UTF8 = os.fsdecode(b"caf\xe9 \xef\xbf\xbe\xc0\xaf")
PNG = b"\x89PNG"


class Names(ProductTest):
    def test_any_name_works_for_every_input_and_output(self):
        for name in ["naïve 日本 'a' <b> & $c", NOT_UTF8]:
            with self.subTest(name=ascii(name)):
                Path(name).mkdir()
                stem = f"{name}/{name}"
                shutil.copy("a.trace", stem + ".trace")
                self.glfathom("capture", "-o", stem + ".glft", "--", SCENE)
                self.glfathom("import", stem + ".trace", "-o", stem + " 2.glft")
                self.glfathom("trim", stem + ".glft", "--frames", "0", "-o", stem + " 3.glft")
                self.glfathom("replay", stem + ".glft", "--color", stem + " 1.png")
                self.glfathom("inspect", stem + ".glft", "--screenshot", stem + " 2.png")
                self.glfathom("check", name, "--update", "--baselines", stem)
                self.assertEqual(self.report("check", name, "--baselines", stem)["passed"], 3)
                for picture in [" 1.png", " 2.png"]:
                    self.assertTrue(Path(stem + picture).read_bytes().startswith(PNG))

    def test_reports_stay_well_formed_and_their_command_opens_the_trace(self):
        for name, shown in [("é 'a' <b> & $c", "é 'a' <b> & $c"), ("two\nlines\\", "two\nlines\\"),
                            (NOT_UTF8, r"caf\xe9 \xef\xbf\xbe\xc0\xaf"), ("-x", "-x")]:
            with self.subTest(name=ascii(name)):
                shutil.copy("b.glft", name + ".glft")
                shutil.copy("a.glft.baseline", name + ".glft.baseline")
                words = ["--junit", "out.xml", "--html", "out", "--", name + ".glft"]
                with open("shard.json", "w") as shard:
                    self.glfathom("check", "--json", *words, status=1, stdout=shard)
                result = self.report("merge", "shard.json", status=1)["traces"][0]
                self.assertEqual(result["path"], shown + ".glft")
                self.assertEqual(ElementTree.parse("out.xml").find(".//testcase").get("name"),
                                 shown.replace("\n", "\\n") + ".glft")
                self.assertNotIn("<b>", Path("out/index.html").read_text(encoding="utf-8"))
                run("bash", "-c", 'glfathom() { [[ $2 != -* ]] && cmp "$2" b.glft; }; ' + result["inspect"])

    def test_a_shell_pattern_may_bring_the_baselines_along(self):
        self.assertEqual(self.report("check", "a.glft", "a.glft.baseline")["passed"], 1)


class Baselines(ProductTest):
    def reason(self, contents):
        Path("a.glft.baseline").write_bytes(contents)
        return self.report("check", "a.glft", status=None)["traces"][0]["reason"]

    def test_every_line_ending_gives_the_same_verdict_and_line_numbers(self):
        text = Path("a.glft.baseline").read_bytes()
        line = text[:text.index(b"frame 1")].count(b"\n") + 1
        for mark in [b"", b"\xef\xbb\xbf"]:
            for ending in [b"\n", b"\r\n", b"\r"]:
                with self.subTest(mark=mark, ending=ending):
                    saved = mark + text.replace(b"\n", ending)
                    self.assertEqual(self.reason(saved), "")
                    self.assertEqual(self.reason(saved.rstrip()), "")
                    self.assertIn("draw", self.reason(saved.replace(b"passed ", b"passed 1")))
                    self.assertIn(f"line {line}:", self.reason(saved.replace(b"frame 1", b"frame x")))

    def test_utf16_is_named(self):
        text = Path("a.glft.baseline").read_text()
        for encoding in ["utf-16", "utf-16-le", "utf-16-be"]:
            self.assertIn("UTF-16", self.reason(text.encode(encoding)))
        Path("report.json").write_text(Path("report.json").read_text(), encoding="utf-16")
        self.assert_refused(["merge", "report.json"], "UTF-16")

    def test_a_folder_in_its_place_is_named(self):
        Path("b.glft.baseline").mkdir()
        self.assertIn("Is a directory", self.glfathom("check", "b.glft", status=1).stdout)
        self.assert_refused(["merge", "b.glft.baseline"], "Is a directory")

    def test_a_report_may_have_crlf_and_a_byte_order_mark(self):
        Path("report.json").write_text(Path("report.json").read_text(), encoding="utf-8-sig", newline="\r\n")
        self.assertEqual(self.report("merge", "report.json")["passed"], 1)


class GitLfs(ProductTest):
    def test_a_pointer_is_named_in_place_of_any_input(self):
        for name in ["b.glft", "a.glft.baseline", "a.trace"]:
            Path(name).write_text(LFS_POINTER)
        for words in [["info", "b.glft"], ["diff", "a.glft", "b.glft"], ["import", "a.trace", "-o", "c.glft"],
                      ["inspect", "b.glft", "--screenshot", "c.png"]]:
            self.assert_refused(words, "Git LFS pointer")
        for result in self.report("check", "a.glft", "b.glft", status=1)["traces"]:
            self.assertIn("Git LFS pointer", result["reason"])


class Locales(ProductTest):
    def test_a_decimal_comma_changes_no_result(self):
        run("localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8")
        german = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8"}
        self.assertEqual(run("locale", "decimal_point", env=german).stdout, ",\n")
        for words in [["dump", "a.glft"], ["state", "a.glft", "--frame", "1"],
                      ["history", "a.glft", "--frame", "1", "--pixel", "64,64", "--set", "0-:range=0.25,0.5"],
                      ["check", "a.glft", "--depth-tolerance", "0.5"]]:
            self.assertEqual(self.glfathom(*words, env=german).stdout,
                             self.glfathom(*words, env={"LC_ALL": "C"}).stdout)
        self.assert_refused(["check", "a.glft", "--depth-tolerance", "0,5"], "with a point", env=german)
        for picture, locale in [("de.png", german), ("c.png", {"LC_ALL": "C"})]:
            run(prefix() / "bin/glfathom", "inspect", "a.glft", "--screenshot", picture, env=locale)
        self.assertTrue(Path("de.png").read_bytes() == Path("c.png").read_bytes())


if __name__ == "__main__":
    unittest.main()
