"""The manual against the product: its options, its JSON keys, its links and its CI examples."""

import os
import re
import shutil
import unittest
from pathlib import Path

import yaml

from product import BUILD, SOURCE, ProductTest, run

COMMANDS = (SOURCE / "docs/commands.md").read_text(encoding="utf-8")
FRAME_BUGS = BUILD / "test-bin/frame_bugs"
# Their members are named by the trace.
TABLES = {"funcs", "state", "skip_reasons", "unsized_functions", "inputs", "outputs", "input_sources"}


def keys_in(value, is_table=False):
    if isinstance(value, list):
        return {key for element in value for key in keys_in(element)}
    if not isinstance(value, dict):
        return set()
    inner = {key for name, member in value.items() for key in keys_in(member, name in TABLES)}
    return inner if is_table else inner | set(value)


def rows_for(command, section):
    """What a section's table says of the command."""
    text = COMMANDS.split(f"## {section}\n")[1].split("\n## ")[0]
    return " ".join(row for row in text.splitlines() if row.startswith("|") and f"`{command}`" in row)


class Manual(ProductTest):
    def test_every_option_is_listed_for_its_command(self):
        commands = re.findall(r"^  (\w\S*)  ", self.glfathom("--help").stdout, re.MULTILINE)
        self.assertIn("depth-test", commands)
        for command in commands:
            names = re.findall(r"^  (-\S+)", self.glfathom(command, "--help").stdout, re.MULTILINE)
            listed = re.findall(r"-[a-z-]+", rows_for(command, "Options"))
            self.assertEqual(set(",".join(names).split(",")) - {"-h", "--help", *listed}, set(), command)

    def test_every_json_key_is_listed_for_its_command(self):
        self.glfathom("capture", "-o", "bug.glft", "--", BUILD / "test-bin/depth_bugs", "depth-tie")
        self.glfathom("capture", "-o", "quad.glft", "--", FRAME_BUGS, "stray-quad")
        self.glfathom("capture", "-o", "block.glft", "--", FRAME_BUGS, "block-padding")
        shutil.copy("a.glft.baseline", "b.glft.baseline")
        for line in ["info a.glft", "dump a.glft", "replay a.glft", "replay a.glft --frame 0",
                     "replay a.glft --driver", "depth-test a.glft --frame 0", "state a.glft --frame 0",
                     "history a.glft --frame 1 --pixel 64,64", "errors b.glft", "errors b.glft --driver",
                     "diagnose bug.glft", "verify a.glft", "verify a.glft --driver", "diff a.glft b.glft",
                     "check b.glft --shard 1/1", "merge report.json", "trim a.glft --frames 0 -o c.glft",
                     "passes quad.glft --frame 0", "follow quad.glft --frame 0 --pixel 80,80",
                     "vertices quad.glft --frame 0", "texture quad.glft --frame 0",
                     "texture quad.glft --frame 0 --name 1 --texel 3,3", "buffer block.glft --frame 0",
                     "state block.glft --frame 0", "shader quad.glft --frame 0 --pixel 80,80"]:
            with self.subTest(line):
                listed = re.findall(r"\w+", rows_for(line.split()[0], "JSON"))
                self.assertEqual(keys_in(self.report(*line.split(), status=None)) - set(listed), set())

    def test_each_bug_in_a_frame_shows_as_printed_and_its_corrected_twin_does_not(self):
        text = (SOURCE / "docs/frames.md").read_text(encoding="utf-8")
        examples = re.findall(r"```console\n\$ glfathom (.*?)\n(.*?)```", text, re.DOTALL)
        self.assertEqual(len(examples), 7)
        for line, shown in examples:
            words = line.split()

            def lines_not_printed(*option):
                self.glfathom("capture", "-o", words[1], "--", FRAME_BUGS, Path(words[1]).stem, *option)
                return set(shown.splitlines()) - set(self.glfathom(*words).stdout.splitlines())

            with self.subTest(line):
                self.assertEqual(lines_not_printed(), set())
                self.assertNotEqual(lines_not_printed("--fixed"), set())

    def test_every_link_leads_somewhere_and_every_page_is_in_the_readme(self):
        pages = sorted(SOURCE.glob("docs/*.md"))
        readme = (SOURCE / "README.md").read_text(encoding="utf-8")
        self.assertEqual([page.name for page in pages if f"(docs/{page.name})" not in readme], [])
        for page in [SOURCE / "README.md", *pages]:
            for target in re.findall(r"\]\((?!https:)([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_ci_examples_check_each_trace_once(self):
        text = (SOURCE / "docs/regression.md").read_text(encoding="utf-8")
        github, gitlab = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", text, re.DOTALL))
        Path("traces").mkdir()
        for name in ["a.glft", "b.glft"]:
            shutil.copy(name, "traces")
        self.glfathom("check", "traces", "--update")

        def shell(line, **variables):
            return run("bash", "-ec", line, env={"PATH": f"{BUILD}/bin:{os.environ['PATH']}", **variables})

        def script(job):
            return "\n".join(step.get("run", "") for step in github["jobs"][job]["steps"])

        for shard in github["jobs"]["check"]["strategy"]["matrix"]["shard"]:
            shell(script("check").replace("${{ matrix.shard }}", str(shard)))
        self.assertEqual(shell(script("report")).stdout, "2 passed, 0 failed\n")
        shell("rm shard-*.json")
        count = gitlab["check"]["parallel"]
        for index in range(count):
            shell(gitlab["check"]["script"], CI_NODE_INDEX=str(index + 1), CI_NODE_TOTAL=str(count))
        self.assertEqual(shell(gitlab["report"]["script"]).stdout, "2 passed, 0 failed\n")
        self.assertTrue(Path(gitlab["report"]["artifacts"]["reports"]["junit"]).is_file())


if __name__ == "__main__":
    unittest.main()
