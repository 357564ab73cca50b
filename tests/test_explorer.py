"""The explorer, in real JupyterLab."""

import json
import os
import shutil
import subprocess
import sys
import time

import looking
import pytest
from conftest import ROOT
from playwright.sync_api import expect

from npi_core import ordering, summary


@pytest.fixture
def lab(tmp_path):
    shutil.copy(ROOT / "notebooks" / "03-explorer.ipynb", tmp_path)
    folders = ["CONFIG_DIR", "DATA_DIR", "RUNTIME_DIR"]
    environment = os.environ | {f"JUPYTER_{name}": str(tmp_path / name) for name in folders}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    # These three would otherwise reach out for news, updates and extensions.
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment
    )
    try:
        while not (found := [p for p in tmp_path.glob("*/jpserver-*.json") if p.stat().st_size]):
            assert server.poll() is None, "JupyterLab stopped"
            time.sleep(0.2)
        time.sleep(1)
        info = json.loads(found[0].read_text())
        yield f"{info['url']}lab/tree/03-explorer.ipynb?token={info['token']}"
    finally:
        server.terminate()
        server.wait()


def test_the_explorer_responds(browser, lab):
    expect.set_options(timeout=60_000)
    with looking.visit(browser, lab) as (page, faults):
        page.set_viewport_size({"width": 1280, "height": 2400})
        expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible()
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        explorer = page.locator(".jupyter-widgets.widget-vbox").first
        picture = explorer.locator("img")
        expect(explorer).to_contain_text("The lower probability needs")

        for label, values in {"X": "1 4", "Y": "2, 6", "Z": "3 7"}.items():
            explorer.get_by_label(f"Values of {label}").fill(values)
            explorer.get_by_label(f"Values of {label}").press("Enter")
        expect(explorer).to_contain_text(summary.span(ordering([[1, 4], [2, 6], [3, 7]])))
        expect(explorer).to_contain_text("0 + 1 + 2 = 3")

        def nudge(name, key):
            slider = explorer.locator(".widget-slider", has_text=name)
            slider.locator(".noUi-handle").press(key)

        before = picture.get_attribute("src")
        nudge("Mass 3", "ArrowRight")
        expect(explorer).to_contain_text("You have reached the lower probability")
        expect(picture).not_to_have_attribute("src", before)
        explorer.get_by_text("Aim for the upper").click()
        expect(explorer).to_contain_text("The upper probability needs 18")

        explorer.get_by_label("Values of X").fill("1 <b>2")
        explorer.get_by_label("Values of X").press("Enter")
        expect(explorer).to_contain_text("Group X holds something that is not a number")

        nudge("Size of Y", "ArrowRight")
        expect(explorer).to_contain_text("Mass 5")
        drawn = explorer.get_by_label("Values of Z").input_value()
        nudge("Separation", "ArrowRight")
        expect(explorer.get_by_label("Values of Z")).not_to_have_value(drawn)
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert [fault for fault in faults if fault.startswith("outside")] == []
