"""The compilers that the files for hardware are tried with.

A test that lacks one is skipped, except in CI, where it fails.
"""

import os
import shutil
import subprocess

import pytest

STRICT_C = "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"


def tool(name, *arguments, cwd):
    """Run a compiler, which must succeed without a warning. Returns what it printed."""
    if not shutil.which(name):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is missing")
    result = execute(name, *arguments, cwd=cwd)
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    return result.stdout


def execute(*command, cwd):
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)


def run_c(source, folder):
    tool("gcc", *STRICT_C, "-O1", source, "-o", "program", cwd=folder)
    return execute(folder / "program", cwd=folder)


def run_verilog(*sources, folder):
    tool("iverilog", "-g2012", "-Wall", "-o", "simulation", *sources, cwd=folder)
    return execute("vvp", "simulation", cwd=folder)


def run_vhdl(*sources, top, folder, standard="93"):
    tool("ghdl", "-a", f"--std={standard}", *sources, cwd=folder)
    return execute("ghdl", "--elab-run", f"--std={standard}", top, cwd=folder)
