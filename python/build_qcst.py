"""Builds the wheels and plain archives, each with a self-contained tool. Only building them needs the .NET SDK.

    python3 python/build_qcst.py [--out DIR] [RUNTIME ...]

This file is also pip's build backend. It uses the standard library alone, so that pip has nothing to download first.
"""

import argparse
import base64
import hashlib
import os
import platform
import shutil
import stat
import subprocess
import tarfile
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

# For each of .NET's runtimes, the oldest platform that it supports, as a wheel names it.
PLATFORMS = {"linux-x64": "manylinux_2_27_x86_64", "win-x64": "win_amd64", "osx-arm64": "macosx_14_0_arm64"}


def version() -> str:
    return ElementTree.parse(ROOT / "Directory.Build.props").findall(".//Version")[0].text or ""


def this_runtime() -> str:
    system = {"Linux": "linux", "Windows": "win", "Darwin": "osx"}.get(platform.system())
    processor = {"x86_64": "x64", "amd64": "x64", "arm64": "arm64"}.get(platform.machine().lower())
    if f"{system}-{processor}" not in PLATFORMS:
        raise SystemExit(f"error: there is no build for this machine. There are builds for {', '.join(PLATFORMS)}.")
    return f"{system}-{processor}"


def sdk() -> str:
    found = shutil.which("dotnet", path=os.environ.get("DOTNET_ROOT", "")) or shutil.which("dotnet")
    if found is None:
        raise SystemExit("error: building needs the .NET SDK. Set DOTNET_ROOT to it, or install a ready wheel.")
    return found


@contextmanager
def published(runtime: str) -> Iterator[Path]:
    """A folder with the tool for one runtime. It is built apart, so the checkout's own build is left alone."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "qcst")
        subprocess.run(
            [
                sdk(), "publish", str(ROOT / "src" / "Qcst.Cli"), "-c", "Release", "-v", "quiet",
                "--runtime", runtime, "--self-contained", "--output", str(folder),
                "--artifacts-path", str(Path(scratch, "build")),
                "-p:PublishReadyToRun=true", "-p:RunAnalyzers=false", "-p:DebugType=none",
            ],
            check=True,
        )
        for documentation in folder.glob("*.xml"):
            documentation.unlink()
        suffix = ".exe" if runtime.startswith("win") else ""
        (folder / f"Qcst.Cli{suffix}").rename(folder / f"qcst{suffix}").chmod(0o755)
        yield folder


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


def metadata() -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    fields = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {version()}",
        f"Summary: {project['description']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in project["dependencies"]),
    ]
    return "\n".join(fields) + "\n"


def write_zip(path: Path, contents: Mapping[str, bytes]) -> None:
    """The same contents give the same bytes, and the file appears whole or not at all."""
    partial = path.with_name(path.name + ".partial")
    with zipfile.ZipFile(partial, "w") as archive:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name.endswith("/qcst") else 0o644)) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    partial.replace(path)


def write_wheel(tool: Path, runtime: str, out: Path) -> Path:
    tag, info = f"py3-none-{PLATFORMS[runtime]}", f"qcst-{version()}.dist-info"
    contents = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in files_in(HERE / "qcst")}
    contents |= {f"qcst/tool/{path.relative_to(tool).as_posix()}": path.read_bytes() for path in files_in(tool)}
    contents[f"{info}/METADATA"] = metadata().encode()
    contents[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: qcst\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    contents[f"{info}/entry_points.txt"] = b"[console_scripts]\nqcst = qcst.__main__:main\n"

    def record(name: str, data: bytes) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        return f"{name},sha256={digest},{len(data)}\n"

    records = "".join(record(name, data) for name, data in contents.items())
    contents[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    wheel = out / f"qcst-{version()}-{tag}.whl"
    write_zip(wheel, contents)
    return wheel


def write_archive(tool: Path, runtime: str, out: Path) -> Path:
    name = f"qcst-{version()}-{runtime}"
    if runtime.startswith("win"):
        path = out / f"{name}.zip"
        write_zip(path, {f"{name}/{file.relative_to(tool).as_posix()}": file.read_bytes() for file in files_in(tool)})
        return path
    partial = out / f"{name}.partial"
    with tarfile.open(partial, "w:gz", compresslevel=6) as archive:
        archive.add(tool, name)
    return partial.replace(out / f"{name}.tar.gz")


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    """What pip calls."""
    with published(this_runtime()) as tool:
        return write_wheel(tool, this_runtime(), Path(wheel_directory)).name


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    raise SystemExit("error: the source is the whole repository. Build a wheel, with 'python3 -m build --wheel'.")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build a wheel and a plain archive for each runtime.")
    parser.add_argument("runtimes", nargs="*", metavar="RUNTIME", help=f"by default {', '.join(PLATFORMS)}")
    parser.add_argument("--out", type=Path, default=ROOT / "artifacts")
    arguments = parser.parse_args()
    for unknown in set(arguments.runtimes) - set(PLATFORMS):
        parser.error(f"{unknown!r} is not one of {', '.join(PLATFORMS)}")
    arguments.out.mkdir(parents=True, exist_ok=True)
    for runtime in arguments.runtimes or PLATFORMS:
        with published(runtime) as tool:
            print(write_wheel(tool, runtime, arguments.out), write_archive(tool, runtime, arguments.out), sep="\n")


if __name__ == "__main__":
    main()
