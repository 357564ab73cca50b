"""A mathematics font for the pages, cut at build time from the STIX Two Math that ziamath carries.

Without one, a browser misplaces scripts and limits, and many systems have none.
"""

import base64
import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

from npi_core.errors import BuildError
from npi_tools.publish.notebooks import THEME

FAMILY = "NPI Maths"
LICENCE = THEME / "font-licence.txt"
# Latin, accents, Greek, common symbols, and the italic letters that variables are set in.
# A browser takes anything else from its own fonts.
_CHARACTERS = (
    "20-7E,A0-FF,2C6,2DC,302-305,332,391-3C9,2013-2026,2032,203E,2061,210E,2113,211D,2190-2194,"
    "21D2,21D4,2200-2223,2227-222B,223C,2248,2254,2260-2265,226A-226B,227A-227B,2282-2287,"
    "22C0-22C5,22EF,2308-230B,23DE-23DF,27E8-27E9,1D434-1D467,1D6FC-1D71B,1D7CF,1D7D9"
)


@cache
def style() -> str:
    """CSS that holds the font. The font holds its licence, which must travel with it."""
    package = find_spec("ziamath")
    if not package or not package.origin:
        raise BuildError("The mathematics font is missing. Install it with: pip install ziamath")
    source = Path(package.origin).with_name("fonts") / "STIXTwoMath-Regular.ttf"
    options = subset.Options(
        layout_features=["kern", "ssty", "dtls", "flac"],
        name_IDs=[0, 7, 14],  # the copyright, the trademark and the licence's address
        hinting=False,
    )
    with TTFont(source, recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        # pandoc writes the upper probability's bar as a macron, which would not stretch.
        for table in font["cmap"].tables:
            if ord("‾") in table.cmap:
                table.cmap[ord("¯")] = table.cmap[ord("‾")]
        cutter = subset.Subsetter(options)
        cutter.populate(unicodes=subset.parse_unicodes(_CHARACTERS))
        cutter.subset(font)
        # A subset is a modified font, so it goes by a name of its own.
        names = {1: FAMILY, 2: "Regular", 4: FAMILY, 6: FAMILY.replace(" ", "")}
        for field, text in (names | {13: LICENCE.read_text(encoding="utf-8")}).items():
            font["name"].setName(text, field, 3, 1, 0x409)
        font.flavor = "woff"
        font.save(stream := io.BytesIO())
    address = f"data:font/woff;base64,{base64.b64encode(stream.getvalue()).decode()}"
    return f'@font-face {{ font-family: "{FAMILY}"; src: url("{address}"); }}\n'
