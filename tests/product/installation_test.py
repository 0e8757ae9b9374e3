"""What `cmake --install` puts under a prefix, after the prefix has been moved."""

import os
import re
import shlex
import shutil
import unittest
from pathlib import Path

from product import AS_ORDINARY_USER, SCENE, ProductTest, prefix, run


class Installation(ProductTest):
    def test_an_ordinary_user_can_capture_and_check(self):
        shutil.copy(SCENE, "scene")
        self.folder.chmod(0o777)
        self.glfathom("capture", "-o", "c.glft", "--", "./scene", **AS_ORDINARY_USER)
        self.glfathom("check", "c.glft", "--driver", "--update", **AS_ORDINARY_USER)
        self.assertTrue(self.report("diff", "a.glft", "c.glft", **AS_ORDINARY_USER)["same"])

    def test_the_library_can_be_preloaded_by_hand(self):
        os.symlink(prefix() / "lib/glfathom/libglfathom-capture.so", "capture.so")
        run(SCENE, env={"LD_PRELOAD": "./capture.so", "GLFATHOM_OUTPUT": "c.glft", "GLFATHOM_FRAMES": "1"})
        self.assertGreater(Path("c.glft").stat().st_size, 0)

    def test_only_the_programs_that_users_run_are_on_the_path(self):
        self.assertEqual(sorted(os.listdir(prefix() / "bin")), ["glfathom", "glfathom-inspector"])

    def test_without_the_inspector_its_package_is_named(self):
        Path("bin").mkdir()
        shutil.copy(prefix() / "bin/glfathom", "bin")
        self.assertIn("package glfathom-inspector", run("bin/glfathom", "inspect", "a.glft", status=2).stderr)

    def test_cmake_finds_this_version_and_no_later_one(self):
        version = self.glfathom("--version").stdout.split()[1]
        for wanted, status in [(version, 0), ("0.0.1", 0), ("999", 1)]:
            Path("CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.16)\nproject(user NONE)\n"
                                              f"find_package(glfathom {wanted} REQUIRED)\n")
            run("cmake", "-S", ".", "-B", wanted, f"-DCMAKE_PREFIX_PATH={prefix()}", status=status)

    def test_the_manual_page_has_every_option_and_no_warning(self):
        page = run("man", "--warnings", "-l", prefix() / "share/man/man1/glfathom.1.gz", env={"LC_ALL": "C"})
        self.assertEqual(page.stderr, "")
        sections = dict(re.findall(r"^   glfathom (\S+) \[OPTIONS\](.*?)(?=^ {0,3}\S)", page.stdout,
                                   re.MULTILINE | re.DOTALL))
        self.assertEqual(list(sections), re.findall(r"^  (\w\S*)  ", self.glfathom("--help").stdout, re.M))
        for command, text in sections.items():
            for option in set(re.findall(r"--[a-z-]+", self.glfathom(command, "--help").stdout)) - {"--help"}:
                self.assertIn(option, text)

    def completions(self, line):
        script = f"""source /usr/share/bash-completion/bash_completion
            source {shlex.quote(str(prefix() / "share/bash-completion/completions/glfathom"))}
            COMP_LINE=$1 COMP_POINT=${{#1}} COMP_WORDS=("${{@:2}}") COMP_CWORD=$(($# - 2))
            _glfathom; printf '%s\\n' "${{COMPREPLY[@]}}"
            """
        return sorted(run("bash", "-c", script, "bash", line, *line.split(" ")).stdout.split())

    def test_bash_completes_commands_options_and_files(self):
        self.assertEqual(self.completions("glfathom di"), ["diagnose", "diff"])
        self.assertEqual(self.completions("glfathom check --j"), ["--jobs", "--json", "--junit"])
        self.assertEqual(self.completions("glfathom info "), ["a.glft", "b.glft"])
        self.assertEqual(self.completions("glfathom import "), ["a.trace"])
        self.assertEqual(self.completions("glfathom dump a.glft --frame "), [])
        self.assertEqual(self.completions("glfathom capture -o b"), ["b.glft"])
        self.assertEqual(self.completions("glfathom capture -o x --fi"), ["--fixed-clock"])
        self.assertIn("glxgears", self.completions("glfathom capture -o x -- glxge"))

    def test_the_desktop_knows_traces_and_their_program(self):
        share = prefix() / "share"
        entry = share / "applications/glfathom-inspector.desktop"
        self.assertEqual(run("desktop-file-validate", entry).stdout, "")
        shutil.copytree(share / "mime", "mime")
        run("update-mime-database", "mime", env={"PKGSYSTEM_ENABLE_FSYNC": "0"})
        kind = re.search(r"^\d+:(.*):\*\.glft$", Path("mime/globs2").read_text(), re.MULTILINE)[1]
        self.assertIn(f"MimeType={kind};", entry.read_text())
        icon = re.search("^Icon=(.*)", entry.read_text(), re.MULTILINE)[1]
        self.assertTrue((share / f"icons/hicolor/scalable/apps/{icon}.svg").is_file())


if __name__ == "__main__":
    unittest.main()
