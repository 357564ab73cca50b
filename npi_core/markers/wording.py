"""Ranked markers in words: how the next subjects will fall, and whether chance explains it."""

from npi_core.markers.delong import are_paired
from npi_core.markers.ranking import Marker, tries
from npi_core.results import wording
from npi_core.results.ordering import Ordering
from npi_core.tables import Table
from npi_core.text import listing, number, p_value, plural


def markers_table(markers: list[Marker]) -> Table:
    """A row for each marker, without the columns that none of them has."""
    columns: dict[str, list[str | None]] = {
        "Marker": [m.name for m in markers],
        "Direction": [_direction(m) for m in markers],
        "n": [f"{sum(m.result.sizes):,}" for m in markers],
        "Lower": [wording.ends(m.result)[0] for m in markers],
        "Upper": [wording.ends(m.result)[1] for m in markers],
        "Never falls": [(r := m.result.never_falls) and wording.span(r) for m in markers],
        "Ties shared": [_estimate(m) for m in markers],
        "95% interval": [m.confidence and wording.confidence(m.result) for m in markers],
        "p": [None if m.p_alike is None else p_value(m.p_alike) for m in markers],
        "Surely beats": [_beaten(m) for m in markers],
    }
    if all(m.direction_from == "default" for m in markers):
        del columns["Direction"]
    if len(markers) == 1 and not markers[0].surely_beats:
        del columns["Surely beats"]
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    rows = [[cell or "–" for cell in row] for row in zip(*shown.values(), strict=True)]
    return Table(list(shown), rows, words=1 + ("Direction" in shown))


def _direction(marker: Marker) -> str:
    return marker.direction + " (picked)" * (marker.direction_from == "data")


def _estimate(marker: Marker) -> str | None:
    return None if marker.shared_empirical is None else wording.decimal(marker.shared_empirical)


def _beaten(marker: Marker) -> str | None:
    if not marker.surely_beats:
        return None if marker.surely_beats is None else "none"
    names = listing(marker.surely_beats)
    return names if len(names) <= 16 else plural(len(marker.surely_beats), "marker")


def conclusions(markers: list[Marker]) -> list[tuple[str, str]]:
    evidence = f"{trends(markers)} {differences(markers)}".strip()
    return [("Prediction", prediction(markers)), ("Evidence", evidence)]


def prediction(markers: list[Marker]) -> str:
    best, sentence = markers[0], wording.prediction(markers[0].result)
    opening = f"The marker is {best.name}"
    if len(markers) > 1:
        opening = first(best.name, [m.result for m in markers])
    return f"{opening}, for the order {best.result.event}. {sentence}"


def first(name: str, ranking: list[Ordering]) -> str:
    """What heads a ranking, and whether it does so alone."""
    level = sum(result.sort_key == ranking[0].sort_key for result in ranking[1:])
    return f"The first is {name}" + f" (level with {plural(level, 'other')})" * bool(level)


def trends(markers: list[Marker]) -> str:
    """Whether alike groups could have given any marker's pattern."""
    tested = [(m.p_alike, m) for m in markers if m.p_alike is not None]
    if not tested or tries(markers) == 1:
        return wording.evidence(markers[0].result)
    picked = any(m.direction_from == "data" for m in markers)
    allowing = f"allowing for {plural(len(markers), 'marker')}" + " and both directions" * picked
    level = f"at the {number(100 * markers[0].result.significance_level)}% level"
    if found := [m.name for m in markers if m.has_trend]:
        return (
            f"Chance is an unlikely explanation of the trend in {listing(found, 6)} (trend test, "
            f"{allowing}, {level})."
        ) + " No trend is shown for the rest." * (len(found) < len(markers))
    least, best = min(tested, key=lambda pair: pair[0])
    return (
        f"Chance could explain every trend here: at best {wording.p_equals(least)}, {allowing}, "
        f"which is not significant {level}. That does not show that the groups are alike."
    ) + _too_coarse(best)


def _too_coarse(marker: Marker) -> str:
    """Permutations give no p-value below about 1/10,000, however strong the trend."""
    result = marker.result
    if "permutations" in result.trend.how and (result.p_alike or 1) <= 2e-4:
        return " Permutation p-values are too coarse for so many markers, so try fewer."
    return ""


def differences(markers: list[Marker]) -> str:
    """Whether chance could explain the gaps between the markers."""
    compared = [m for m in markers if m.surely_beats is not None]
    left_out = [m for m in markers if m.surely_beats is None]
    found = [_leads(compared)] if len(compared) > 1 else []
    if left_out and len(markers) > 1:
        names = listing((m.name for m in left_out), 6) if compared else "any marker"
        found.append(
            f"No lead is tested for {names}: that needs the value with ties shared, and "
            f"{left_out[0].why_not_compared}."
        )
    return " ".join(found)


def _leads(markers: list[Marker]) -> str:
    paired = are_paired(m.result for m in markers)
    how = "paired by subject" if paired else "with the pairing of subjects unknown"
    how = f"({how}, allowing for every pair)"
    for marker in markers:
        if marker.surely_beats:
            whom = listing(marker.surely_beats, 6)
            return f"The lead of {marker.name} over {whom} is more than chance can explain {how}."
    return f"No marker is shown to do better than another {how}."


def key(markers: list[Marker]) -> str:
    """How to read the table."""
    parts, best = [], markers[0].result
    if best.null_probability and any(m.shared_empirical is not None for m in markers):
        name = {2: "AUC", 3: "VUS"}.get(len(best.order) * best.is_chain, "empirical value")
        alike = wording.decimal(best.null_probability)
        parts.append(f"With ties shared, the {name} of alike groups is {alike} on average.")
    if tries(markers) > 1:
        parts.append("Only the tests allow for having picked the best, so confirm it on new data.")
    if any(m.direction_from == "data" for m in markers):
        parts.append("A direction marked (picked) was chosen from these data.")
    return " ".join(parts)
