"""A result as plain values, under the keys of the commands' JSON."""

from typing import TYPE_CHECKING, Any

from npi_core.results.probabilities import Interval

if TYPE_CHECKING:
    from npi_core.results.ordering import Ordering

Record = dict[str, Any]


def full(result: "Ordering") -> Record:
    dataset = result.design.dataset
    return {
        **brief(result),
        "tied_observations": result.tied_observations,
        "groups": result.groups,
        "neighbours": _neighbours(result),
        "order_from": dataset.order_from,
        "missing": dataset.missing,
        "unlabelled": dataset.unlabelled,
        "skipped": list(dataset.skipped),
        "unused": list(dataset.unused),
        "interpretation": list(dataset.interpretation),
    }


def brief(result: "Ordering") -> Record:
    """Without the tables of groups and pairs."""
    return {
        **_prediction(result),
        "p_alike": result.p_alike,
        "p_peto": result.p_peto,
        "shared_empirical": result.shared_empirical,
        "absent": result.absent,
        "ties": result.ties,
        "tied_values": result.tied_values,
        "ignored": result.ignored,
        "confidence": None if result.confidence is None else list(result.confidence),
        "p_alike_method": result.trend.description,
        "best_possible": _interval(result.best_possible),
        "unit": result.design.unit,
        "units": result.design.size,
        **_for_its_kind(result),
    }


def _interval(interval: Interval | None) -> Record | None:
    return None if interval is None else interval.to_dict()


def _prediction(result: "Ordering") -> Record:
    record = {
        "event": result.event,
        "order": result.order,
        "sizes": result.sizes,
        **Interval.to_dict(result),
        "exact": result.exact,
        "empirical": result.empirical,
        "empirical_count": result.empirical_count,
        "inner": _interval(result.inner),
        "chance": None if result.chance is None else float(result.chance),
    }
    if result.subjects is not None:
        record["subjects"] = result.subjects.to_dict()
    return record


def _for_its_kind(result: "Ordering") -> Record:
    """The keys that are present only for some kinds of data or question."""
    design = result.design
    record = design.options.given("kind")
    record["at"] = result.at
    record["p_constant_variance"] = design.constant_variance_p
    record["beyond"] = result.beyond
    record["beneath"] = result.beneath
    if result.never_falls is not None:
        record["never_falls"] = _prediction(result.never_falls)
    if result.strata is not None:
        record["strata"] = {
            name: {**brief(part), "weight": float(design.weights[name])}
            for name, part in result.strata.items()
        }
        record["strata_left_out"] = design.dropped
    return {key: value for key, value in record.items() if value is not None}


def _neighbours(result: "Ordering") -> list[Record]:
    rows = []
    for (smaller, larger), interval in result.neighbours.items():
        test = result.pair_tests[smaller, larger]
        row = {"smaller": smaller, "larger": larger, **interval.to_dict(), "p": test.p}
        if test.peto is not None:
            row["p_peto"] = test.peto.p
        rows.append(row)
    return rows
