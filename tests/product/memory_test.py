"""Limits on memory. The sanitizers' presets leave this out, since no sanitizer starts under one."""

import resource
import unittest
from pathlib import Path

from product import ProductTest


class Memory(ProductTest):
    def test_a_lack_of_memory_is_named(self):
        def limit_memory():
            resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

        # The header of a zstd frame that holds 512 MiB.
        Path("big.glft").write_bytes(b"\x28\xb5\x2f\xfd\xa0\x00\x00\x00\x20" + bytes(20))
        self.assert_refused(["info", "big.glft"], "not enough memory", preexec_fn=limit_memory)
        self.assertIn("memory", self.glfathom("check", "big.glft", "--memory-limit", "200", status=1).stdout)


if __name__ == "__main__":
    unittest.main()
