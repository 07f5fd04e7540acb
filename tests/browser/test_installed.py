import subprocess
import sys
import zipfile
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PRIMARY_COLOUR = "rgb(10, 101, 128)"


def test_a_wheel_holds_every_file_and_has_the_theme_anywhere(visit, serve, tmp_path):
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        tmp_path,
    ]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        sources = (
            path
            for package in ("dashboard", "data", "solver")
            for path in (ROOT / package).rglob("*.*")
        )
        wanted = {p.relative_to(ROOT).as_posix() for p in sources if "__pycache__" not in p.parts}
        assert wanted < set(wheel.namelist())
    with serve(PYTHONPATH=str(tmp_path / "site"), PYTHONDONTWRITEBYTECODE="") as server:
        button = visit(server.url, locale="pt").page.get_by_role("button", name="Experimentar")
        expect(button).to_have_css("background-color", PRIMARY_COLOUR)
        assert list((tmp_path / "site").rglob("shell.*.pyc"))
