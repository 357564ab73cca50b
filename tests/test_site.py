"""Every page, under both renderers, at desktop and phone width."""

import re
from pathlib import Path
from urllib.parse import unquote, urldefrag

import looking
import pytest

from npi_core.publish import notebooks, site

PAGES = [Path(page).with_suffix(".html").as_posix() for page in notebooks.pages()]


@pytest.fixture(scope="module")
def built(executed, renderer, tmp_path_factory):
    out = tmp_path_factory.mktemp(renderer)
    site.render(executed, out, print, renderer)
    with looking.serve(out) as address:
        yield out, address


@pytest.mark.parametrize("name", PAGES)
def test_a_page_reads_well(browser, built, name):
    out, address = built
    with looking.visit(browser, address + name) as (page, faults):
        assert page.locator("h1:visible").count() == 1
        assert page.locator("details.code-fold[open], details.solution[open]").count() == 0
        if name.startswith(("notebooks", "index")):
            assert page.locator("pre:visible").count() == 0
        menu = " ".join(page.locator("nav:visible").all_inner_texts())
        assert re.search("Learn.*The paper.*Beyond the paper.*Use it", menu, re.S)
        faults += looking.raw_markup(page)
        for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
            path, anchor = urldefrag(unquote(link.removeprefix(address)))
            if link.startswith(address):
                target = out / (path or "index.html")
                content = page.content() if path == name else target.read_text("utf-8")
                assert not anchor or f'id="{anchor}"' in content, f"broken link: {link}"
        looking.unfold(page)
        faults += page.evaluate(looking.LAYOUT)
        page.set_viewport_size({"width": looking.PHONE, "height": 800})
        faults += [f"phone: {fault}" for fault in page.evaluate(looking.LAYOUT)]
    assert faults == []


def test_pages_have_mathematics_captions_citations_and_figures(built):
    out, _ = built
    page = (out / "notebooks" / "11-three-groups.html").read_text("utf-8")
    assert "<math" in page and "Coolen-Maturi" in page and 'id="ref-paper"' in page
    assert re.search(r"Figure(\s|&nbsp;)3:", page) and re.search(r"Table(\s|&nbsp;)2:", page)
    assert (out / "figures" / "three-profile.png").is_file()


def test_the_sidebar_lists_every_page():
    listed = re.findall(r"href: (\S+) }", (notebooks.HOME / "_quarto.yml").read_text("utf-8"))
    assert sorted(listed) == sorted(notebooks.pages())
