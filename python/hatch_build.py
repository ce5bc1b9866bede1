"""Puts the built `loom` program into the wheel, and into the source distribution."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PLACE = "loom_crosscat/program"


class ProgramHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self._folder = tempfile.TemporaryDirectory()
        # An editable install runs the checkout's program, and a source distribution has its own.
        if version == "editable" or (root / "src" / PLACE).is_dir():
            return
        node, script = shutil.which("node"), root.parent / "scripts/build-program.js"
        if not (node and script.is_file() and (root.parent / "node_modules").is_dir()):
            self.app.display_warning(
                "This package will lack the loom program, and will look for `loom` on the PATH. "
                "To include it, run `npm ci` in loom's checkout first."
            )
            return
        subprocess.run([node, script, self._folder.name], cwd=root.parent, check=True)
        place = PLACE if self.target_name == "wheel" else f"src/{PLACE}"
        build_data["force_include"][self._folder.name] = place

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
