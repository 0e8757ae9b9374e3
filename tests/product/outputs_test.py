"""No output overwrites an input, and one that cannot be written is named and destroys nothing."""

import os
import resource
import shutil
import signal
import unittest
from pathlib import Path

from product import AS_ORDINARY_USER, SCENE, ProductTest, prefix, run

# Each option that writes: the words before the file's name, an input, and a name that suits the option.
WRITERS = [
    (["replay", "a.glft", "--depth"], "a.glft", "out.pfm"),
    (["replay", "a.glft", "--color"], "a.glft", "out.png"),
    (["depth-test", "a.glft", "--frame", "0", "--image"], "a.glft", "out.png"),
    (["diff", "a.glft", "b.glft", "--image"], "b.glft", "out.png"),
    (["inspect", "a.glft", "--size", "400x300", "--screenshot"], "a.glft", "out.png"),
    (["check", "a.glft", "--junit"], "a.glft.baseline", "out.xml"),
    (["merge", "report.json", "--junit"], "report.json", "out.xml"),
    (["import", "a.trace", "-o"], "a.trace", "out.glft"),
    (["trim", "a.glft", "--frames", "0", "-o"], "a.glft", "out.glft"),
]


def limit_file_size():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


class Inputs(ProductTest):
    def test_no_spelling_or_link_lets_an_output_replace_an_input(self):
        os.symlink(".", "here")
        for words, given, name in WRITERS:
            with self.subTest(words=words):
                os.symlink(given, "soft-" + name)
                os.link(given, "hard-" + name)
                before = self.contents()
                for output in [given, self.folder / given, "here/" + given, "new/../" + given, "soft-" + name,
                               "hard-" + name]:
                    self.assert_refused([*words, output], "is the input file")
                self.assertEqual(self.contents(), before)
                os.remove("soft-" + name)
                os.remove("hard-" + name)

    def test_outputs_whose_names_are_implied_spare_the_inputs_too(self):
        os.symlink("a.glft", "index.html")
        os.symlink("a.glft", "b.glft.baseline")
        before = self.contents()
        self.assert_refused(["check", "a.glft", "--html", "."], "is the input file")
        self.assert_refused(["check", "a.glft", "b.glft", "--update"], "is the input file")
        self.assert_refused(["check", "--junit", "b.glft", "a.glft"], "cannot be b.glft")
        inspector = prefix() / "bin/glfathom-inspector"
        run(inspector, "a.glft", "--screenshot", "./a.glft", status=2, env={"QT_QPA_PLATFORM": "offscreen"})
        self.assertEqual(self.contents(), before)

    def test_capture_spares_the_program_and_its_arguments(self):
        shutil.copy(SCENE, "scene")
        before = self.contents()
        self.assert_refused(["capture", "-o", "scene", "--", "./scene"], "is the input file")
        self.assert_refused(["capture", "-o", "scene", "--", "scene"], "is the input file",
                            env={"PATH": str(self.folder)})
        self.assert_refused(["capture", "-o", "a.glft", "--", SCENE, "./a.glft"], "is the input file")
        self.assertEqual(self.contents(), before)

    def test_two_outputs_cannot_share_a_file(self):
        self.assert_refused(["replay", "a.glft", "--depth", "x.png", "--color", "./x.png"], "both write")
        self.assert_refused(["check", "a.glft", "--junit", "x/index.html", "--html", "x"], "both write")


class Failures(ProductTest):
    def test_a_write_that_fails_half_way_leaves_the_old_file_even_behind_a_link(self):
        for words, _, name in WRITERS:
            if "--color" in words or "inspect" in words:
                continue  # the limit would also fall on the driver's memory, which is a file
            with self.subTest(words=words):
                Path("old").write_text("precious")
                os.symlink("old", name)
                before = self.contents()
                self.assert_refused([*words, name], f"cannot write {name}: File too large",
                                    preexec_fn=limit_file_size)
                self.assertEqual(self.contents(), before)
                os.remove(name)
        before = self.contents()
        update = self.glfathom("check", "a.glft", "--update", status=1, preexec_fn=limit_file_size)
        self.assertIn("File too large", update.stdout)
        self.assertEqual(self.contents(), before)

    def test_a_replaced_file_keeps_its_links_and_permissions(self):
        Path("old").touch(0o600)
        os.symlink("old", "out.glft")
        self.glfathom("trim", "a.glft", "--frames", "0", "-o", "out.glft")
        self.assertEqual(self.report("info", "old")["frames"], 1)
        self.assertEqual(Path("old").stat().st_mode & 0o777, 0o600)

    def test_a_read_only_folder_can_be_read_and_is_named_when_written(self):
        self.folder.chmod(0o555)
        self.addCleanup(self.folder.chmod, 0o755)
        self.glfathom("check", "a.glft", **AS_ORDINARY_USER)
        for words, _, name in WRITERS:
            self.assert_refused([*words, name], f"{name}: its folder is read-only", **AS_ORDINARY_USER)
        self.assert_refused(["capture", "-o", "c.glft", "--", "true"], "read-only", **AS_ORDINARY_USER)
        self.assert_refused(["check", "a.glft", "--html", "new"], "Permission denied", **AS_ORDINARY_USER)
        for words in [["b.glft"], ["a.glft", "--baselines", "new"]]:
            self.assertIn("Permission denied",
                          self.glfathom("check", "--update", *words, status=1, **AS_ORDINARY_USER).stdout)

    def test_a_full_disk_is_named(self):
        for words, _, name in WRITERS:
            if not Path(name).is_symlink():
                os.symlink("/dev/full", name)
            self.assert_refused([*words, name], "device" if "trim" in words else "No space left",
                                env={"XDG_CACHE_HOME": "/dev/null/none", "MESA_SHADER_CACHE_DISABLE": "true"},
                                **AS_ORDINARY_USER)
        with open("/dev/full", "w") as full:
            for words in [["--help"], ["info", "a.glft"], ["dump", "a.glft"], ["check", "a.glft"],
                          ["state", "a.glft", "--frame", "0", "--all", "--json"]]:
                self.assert_refused(words, "cannot write the output: No space left", stdout=full)

    def test_a_closed_pipe_ends_a_command_quietly_and_costs_no_report(self):
        reader, writer = os.pipe()
        os.close(reader)
        for words in [["dump", "a.glft"], ["check", "a.glft", "--junit", "out.xml"]]:
            self.assertEqual(self.glfathom(*words, stdout=writer, status=-signal.SIGPIPE).stderr, "")
        self.assertIn("</testsuites>", Path("out.xml").read_text())
        self.assert_refused(["dump", "a.glft"], "Broken pipe", stdout=writer, restore_signals=False)


if __name__ == "__main__":
    unittest.main()
