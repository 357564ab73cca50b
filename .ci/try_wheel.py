"""Install a wheel into a new environment, and use it away from the checkout."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(folder: Path) -> None:
    def run(*command: object) -> str:
        print("+", *command, flush=True)
        words = [str(word) for word in command]
        return subprocess.run(
            words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True
        ).stdout

    if os.environ.get("PIP_CONSTRAINT"):
        os.environ["PIP_CONSTRAINT"] = Path(os.environ["PIP_CONSTRAINT"]).resolve().as_uri()
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", "-q", *folder.glob("*.whl"))

    # Without the third-party data, which the tests have used already.
    os.environ.pop("NPI_DATA_DIR", None)
    os.environ.update(NPI_OFFLINE="1", NPI_CACHE_DIR=str(folder / "cache"))
    npi, data = scripts / "npi", "course/data/three-groups.csv"
    run(npi, "course", "--out", "course")
    assert json.loads(run(npi, "order", data, "--json"))["lower_count"] == 44
    run(npi, "report", data)
    assert "44/468" in (folder / "report.html").read_text(encoding="utf-8")
    run(npi, "build", "--out", "site")
    pages = {page.name: page.read_text(encoding="utf-8") for page in folder.glob("site/*/*.html")}
    assert "was not rerun" in pages["14-biomarkers.html"]
    assert "was not rerun" not in pages["12-four-groups.html"]
    assert "api.html" in pages
    print("The wheel works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="with space ") as scratch:
        check(Path(scratch))
