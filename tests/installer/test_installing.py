"""With the real venv, pip and uv, but tiny libraries, from a folder or a loopback index."""

import json
import os
import re
import shutil
import ssl
import subprocess
import sys
from pathlib import Path

import pytest
import trustme

from installer import bundle, offline, pythons, tools, wheels
from installer.machines import MACHINES, WINDOWS, machine_of, this_computer
from installer.messages import InstallError
from tests.support import mocks
from tests.support.files import zipped

ROOT = Path(__file__).parents[2]
PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "boleia"
version = "1"
dependencies = ["library", "runtime; sys_platform == 'win32'"]
"""
PRODUCT = "import library, sys; print('boleia', *sys.argv[1:], file=sys.stderr)"
# It links the project as hatchling does, by its whole path in UTF-8.
BACKEND = """
import os, shutil, zipfile
def build_editable(folder, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(shutil.copy("boleia-1-py3-none-any.whl", folder), "a") as wheel:
        wheel.writestr("_editable_impl_boleia.pth", os.getcwd())
    return "boleia-1-py3-none-any.whl"
"""


def wheel(name, tag="py3-none-any", needs=""):
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{needs}",
        "WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
        "RECORD": "",
    }
    members = {f"{name}-1.dist-info/{key}": text.encode() for key, text in about.items()}
    return f"{name}-1-{tag}.whl", zipped(members | {f"{name}.py": b""})


PACKAGES = dict(
    [*map(wheel, ("library", *wheels.BUILDERS)), wheel("runtime", "cp313-cp313-win_amd64")]
)


def index(text, handler):
    name = text.split("\n")[0].strip("/").split("/")[-1]
    links = "".join(f'<a href="/{e}">{e}</a>' for e in PACKAGES if e.startswith(f"{name}-"))
    content = PACKAGES.get(name) or links.encode()
    handler.send_response(200)
    handler.send_header("Content-Type", "text/html")
    handler.send_header("Content-Length", str(len(content)))
    handler.end_headers()
    handler.wfile.write(b"" if handler.command == "HEAD" else content)


@pytest.fixture(autouse=True)
def _no_other_index(monkeypatch, tmp_path):
    for name in [e for e in os.environ if e.startswith(("PIP_", "UV_")) or e.endswith("_BUNDLE")]:
        monkeypatch.delenv(name)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    with mocks.closed_port() as url:
        urls = ("PIP_INDEX_URL", "UV_DEFAULT_INDEX", "UV_PYTHON_INSTALL_MIRROR")
        settings = dict.fromkeys(urls, url) | {"PIP_RETRIES": "0", "UV_HTTP_RETRIES": "0"}
        settings |= {"PIP_CONFIG_FILE": os.devnull, "UV_NO_CONFIG": "1", "LC_ALL": "C.UTF-8"}
        settings |= {"PIP_NO_CACHE_DIR": "1", "UV_CACHE_DIR": str(tmp_path / "cache")}
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(tools, "toolbox", lambda _: Path(sys.prefix))
        yield


@pytest.fixture
def project(tmp_path):
    """Boleia's installer, around a product that prints its arguments."""
    root = tmp_path / "project"
    for name in bundle.FOLDERS:
        (root / name).mkdir(parents=True)
    for name in bundle.FILES:
        shutil.copy(ROOT / name, root)
    shutil.copytree(ROOT / "installer", root / "installer", dirs_exist_ok=True)
    (root / "pyproject.toml").write_text(PROJECT)
    (root / "constraints.txt").write_text("library==1\nruntime==1\nhatchling==1\neditables==1")
    (root / "dashboard" / "__main__.py").write_text(PRODUCT)
    return root


@pytest.fixture
def online(monkeypatch):
    with mocks.server(index) as server:
        monkeypatch.setenv("PIP_INDEX_URL", server.url)
        monkeypatch.setenv("UV_DEFAULT_INDEX", server.url)
        yield server


@pytest.mark.skipif(sys.platform == "win32", reason="it uses the launcher for macOS")
def test_a_bundle_installs_offline_under_an_accented_name_from_the_launcher(
    project, online, tmp_path
):
    folder = tmp_path / "Álvaro João"
    bundle.make(project, [str(folder)])
    (folder / "backend.py").write_text(BACKEND)
    name, content = wheel("boleia", needs="Requires-Dist: library\n")
    (folder / name).write_bytes(content)
    (folder / offline.REGIONS).mkdir()
    online.heard.clear()

    def printed(*command, **env):
        env = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"} | env
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return re.findall("^boleia (.*)", done.stderr.decode(), re.MULTILINE)

    first = [f"region import {folder / offline.REGIONS}", "prepare", "open"]
    assert [printed(folder / "Boleia.command") for _ in range(2)] == [first, ["open"]]
    assert online.heard == []
    narrow = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert printed(folder / ".venv/bin/python", "-m", "dashboard", "runs", **narrow) == ["runs"]


def test_a_bundle_for_windows_has_what_only_windows_needs(project, online, tmp_path):
    folder = tmp_path / "pen"
    bundle.make(project, [str(folder), "--for", "windows", "--python", "3.13"])
    assert {each.name for each in (folder / offline.WHEELS).glob("*.whl")} == set(PACKAGES)
    assert offline.pythons_for(folder, WINDOWS) == ["3.13"]
    assert "Python 3.13" in (folder / "LEIA-ME.txt").read_text("utf-8-sig")
    with pytest.raises(InstallError, match="--for macos"):
        offline.pythons_for(folder, MACHINES["macos"])
    for taken in (folder, project, project / "docs" / "new"):
        with pytest.raises(InstallError, match="Name a new folder"):
            bundle.make(project, [str(taken)])


def test_the_check_finds_a_missing_wheel_and_a_loose_pin(project, online):
    assert wheels.fault(project, WINDOWS, "3.13") is None
    assert "runtime" in wheels.fault(project, WINDOWS, "3.14")
    (project / "constraints.txt").write_text("runtime==1\nhatchling==1\neditables==1")
    assert wheels.fault(project, WINDOWS, "3.13") == "Not in constraints.txt: library==1"


@pytest.mark.skipif(sys.platform != "linux", reason="there the system's store is a file")
def test_pip_trusts_the_systems_certificates_and_no_others(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with mocks.server(index, tls) as server:
        wanted = ["download", "--index-url", server.url, "library"]
        assert "certificate" in str(tools.pip(sys.executable, wanted, tmp_path).error())
        authority.cert_pem.write_to_path(tmp_path / "system.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "system.pem"))
        tools.pip(sys.executable, wanted, tmp_path).require()
    assert [each.name for each in tmp_path.glob("*.whl")] == ["library-1-py3-none-any.whl"]


def test_when_no_python_can_be_fetched_the_one_to_install_is_named(project):
    with pytest.raises(InstallError, match=r"(?s)proxy.*Install Python 3.14 .*Windows installer"):
        pythons.fetch(project, WINDOWS, ["3.14"])


def test_a_bundle_names_its_python_and_fetches_none(project):
    (project / offline.WHEELS).mkdir()
    offline.label(project, machine_of(this_computer()), ["3.99"])
    done = subprocess.run([sys.executable, project / "run.py"], capture_output=True, check=False)
    assert (done.returncode, done.stderr.split(b" (")[0]) == (1, b"Install Python 3.99")
    assert json.loads((project / offline.WHEELS / "bundle.json").read_text())["format"] == 1


def test_the_launcher_for_windows_is_what_cmd_can_read():
    content = (ROOT / "Boleia.bat").read_bytes()
    assert (content.isascii(), content.count(b"\n")) == (True, content.count(b"\r\n"))
