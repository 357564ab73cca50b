"""Citations in words, for a notebook that travels without ``references.bib``."""

import re
from dataclasses import dataclass

from npi_core.text import listing
from npi_tools.publish import notebooks

_KEY = r"(?<![\\\w])(-?)@(\w+)"  # a backslash marks users' text


@dataclass(frozen=True)
class Work:
    """An entry of the bibliography."""

    fields: dict[str, str]

    @property
    def authors(self) -> str:
        names = [name.split(",")[0] for name in self.fields["author"].split(" and ")]
        if len(names) > 3:
            return f"{names[0]} et al."
        return listing(names)

    @property
    def reference(self) -> str:
        get = self.fields.get
        venue = get("journal") or get("booktitle") or get("howpublished") or get("publisher")
        place = ", ".join(filter(None, [venue, get("volume"), get("pages")]))
        text = f"{self.authors} ({get('year')}). *{get('title')}*. {place}."
        if "doi" in self.fields:
            text += f" <https://doi.org/{get('doi')}>"
        return text


def works() -> dict[str, Work]:
    """The bibliography, which has one field to a line. Reading it here spares a pandoc."""
    text = notebooks.bibliography().read_text(encoding="utf-8")
    entries = {}
    for key, body in re.findall(r"(?ms)^@\w+\{(\w+),(.*?)^\}", text):
        fields = re.findall(r"(\w+) *= *\{(.*)\}", body)
        entries[key] = Work({name: _plain(value) for name, value in fields})
    return entries


def spell_out(markdown: str, known: dict[str, Work]) -> tuple[str, set[str]]:
    """The text with its citations in words, and their keys. Code is left as it is."""
    cited = set()

    def words(match: re.Match[str], form: str) -> str:
        year_only, key = match.groups()
        if key not in known:
            return match[0]
        cited.add(key)
        year = known[key].fields["year"]
        if year_only:
            return year
        return form.format(known[key].authors, year)

    def replace(match: re.Match[str]) -> str:
        if match["code"]:
            return match[0]
        if not match["bracket"]:
            return re.sub(_KEY, lambda key: words(key, "{} ({})"), match[0])
        inside = re.sub(_KEY, lambda key: words(key, "{} {}"), match["bracket"])
        return match[0] if inside == match["bracket"] else f"({inside})"

    pattern = rf"(?s)(?<!\\)(?:(?P<code>`+).+?(?P=code)|\[(?P<bracket>[^][]+)\](?![({{]))|{_KEY}"
    return re.sub(pattern, replace, markdown), cited


def _plain(value: str) -> str:
    return re.sub(r"[{}\\]", "", value).replace("--", "–")
