"""Runs a Python script in one of the three Blenders, with the built add-on and a clean profile.

Usage: launch.py debian|window|lts|new SCRIPT [ARGUMENT...]

"window" is Debian's under Xvfb. The script finds its arguments after "--" in sys.argv,
and enables the add-on itself.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Which Blender this process is, if it was launched from here.
CURRENT = os.environ.get("LINDEN_BLENDER", "")

# The bpy module can hang or crash while Python shuts down, after the script has done its work.
_RUN_AND_LEAVE = """
import os, runpy, sys, traceback
import bpy
try:
    runpy.run_path(sys.argv[1], run_name="__main__")
    status = 0
except SystemExit as leaving:
    status = int(leaving.code or 0)
except BaseException:
    traceback.print_exc()
    status = 1
sys.stdout.flush()
os._exit(status)
"""


def command(blender, script, arguments=(), window=False):
    tail = [str(script), "--", *map(str, arguments)]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24"] if window else []
    if blender != "debian":
        # These open no window, but EEVEE needs the screen's OpenGL.
        python = ROOT / ".venv" / f"bpy-{blender}/bin/python"
        return [*screen, str(python), "-c", _RUN_AND_LEAVE, *tail]
    options = ["--factory-startup", "-noaudio", "--python-exit-code", "1"]
    if window:
        return [*screen, "blender", *options, "-p", "0", "0", "1400", "900", "--python", *tail]
    return ["blender", "--background", *options, "--python", *tail]


def environment(profile, with_addon=True):
    """Everything that Blender writes for its user goes under `profile`."""
    profile = Path(profile)
    for folder in ("scripts", "config", "extensions", "tmp"):
        (profile / folder).mkdir(parents=True, exist_ok=True)
    addons = profile / "scripts" / "addons"
    if with_addon and not addons.exists():
        addons.symlink_to(ROOT / "build" / "addons")
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "BLENDER_"))}
    return inherited | {
        # Debian's Blender takes its libraries from the first python3 on the PATH.
        "PATH": f"/usr/bin:{os.environ['PATH']}",
        "BLENDER_USER_RESOURCES": str(profile),
        "BLENDER_USER_SCRIPTS": str(profile / "scripts"),
        "BLENDER_USER_CONFIG": str(profile / "config"),
        "TMPDIR": str(profile / "tmp"),
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONUNBUFFERED": "1",
    }


def run(script, *arguments, blender=CURRENT, with_addon=True, window=False, seconds=600):
    """For tests that need a second Blender. Returns all that it printed; fails if it did."""
    with tempfile.TemporaryDirectory() as profile:
        done = subprocess.run(
            ["timeout", "-k", "5", str(seconds), *command(blender, script, arguments, window)],
            env=environment(profile, with_addon) | {"LINDEN_BLENDER": blender},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        crashes = "".join(path.read_text()[:4000] for path in Path(profile).rglob("*.crash.txt"))
    assert done.returncode == 0, (
        f"Blender left with {done.returncode}:\n{done.stdout[-2000:]}{crashes}"
    )
    return done.stdout


def main(choice, script, *arguments):
    blender, window = ("debian", True) if choice == "window" else (choice, False)
    with tempfile.TemporaryDirectory() as profile:
        env = environment(profile) | {"LINDEN_BLENDER": blender}
        return subprocess.run(command(blender, script, arguments, window), env=env).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
