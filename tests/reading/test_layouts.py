"""Layouts, summaries and orders: every row and column is used or accounted for."""

import numpy as np
import pandas as pd
import pytest

from npi_core import ordering
from npi_core.errors import InputError
from npi_core.inputs.options import Options
from npi_tools.reading import read_groups
from npi_tools.reading.listing import Unsettled, natural_order
from npi_tools.reading.loading import columns_of

pytestmark = pytest.mark.filterwarnings("ignore::npi_core.errors.DataWarning")
WIDE, ROWS, TABLE = {"wide": True}, {"rows": True}, {"table": True}


def groups(data):
    return [(label, sample.tolist()) for label, sample in data.groups.items()]


NUMBERED = "rep,a,b|1,1.5,3|2,2.25,5.5|3,4,6"
RIGHT = [("a", [1.5, 2.25, 4]), ("b", [3, 5.5, 6])]


@pytest.mark.parametrize(
    ("text", "options", "skipped"),
    [
        ("a,b,|1.5,3,|2.25,5.5,|4,6,|2.6,4.8,Average|1,2,St. Dev.|3,3,n", WIDE, "3 summary rows"),
        ("mouse,a,b|Mean,2.6,4.8|1,1.5,3|2,2.25,5.5|3,4,6", WIDE, "1 summary row"),
        (",a,b|1,1.5,3|2,2.25,5.5|3,4,6|SD,1.3,1.6", WIDE, "1 summary row"),
        ("name,a,b|Ann,1.5,3|Max,2.25,5.5|Bo,4,6|Total:,7.75,14.5", WIDE, "1 summary row"),
        (f"{NUMBERED}|n =,3,3|%CV,9,6|Lower 95% CI of mean,1,2", WIDE, "3 summary rows"),
        (f"{NUMBERED}|Number of values,3,3", WIDE, "1 summary row"),
        ("g,y|a,1.5|a,2.25|a,4|a (mean),2.6|b,3|b,5.5|b,6|b (mean),4.8", {}, "2 summary rows"),
        ("g,y|a,1.5|a,2.25|a,4|b,3|b,5.5|b,6|Overall,3.7", {}, "1 summary row"),
        ("g,n,Mean,r1,r2,r3|a,3,2.6,1.5,2.25,4|b,3,4.8,3,5.5,6", ROWS, "2 summary columns"),
        ("Trial||a,b|1.5,3|2.25,5.5|4,6||7.75,14.5", WIDE, "1 summary row"),
        ("a,b|mg/L,mg/L|1.5,3|2.25,5.5|4,6", WIDE, "1 extra header row"),
        ("a,,,b,,|1.5,2.25,4,3,5.5,6|9*,,,,,", WIDE, "1 starred value"),
        ("g,y|a,1.5|a,2.25|a,4|Mean,2.6|b,3|b,5.5|b,6|Mean,4.8", {}, "2 summary rows"),
        ("g,y|a,1.5|a,2.25|a,4|a Total,7|b,3|b,5.5|b,6|Grand Total,22", {}, "2 summary rows"),
        (
            "g,rep,y|a,1,1.5|a,2,2.25|a,3,4|a,sem,1|b,1,3|b,2,5.5|b,3,6|b,sem,1",
            {},
            "2 summary rows",
        ),
        ("g,r1,r2,r3,Mean,SD|a,1.5,2.25,4,2.58,1.3|b,3,5.5,6,4.83,1.6", ROWS, "2 summary columns"),
        (
            "g,y,n|a,1.5,1|a,2.25,1|a,4,1|b,3,1|b,5.5,1|b,6,1|b,7,",
            {"count": "n"},
            '1 row with no "n"',
        ),
        (
            "d,a,b|r,1.5,3|g,0,0|R,2.25,5.5|r,4,6",
            WIDE | {"where": ["d=r", "d=R"]},
            "1 row by the filter",
        ),
    ],
)
def test_what_is_skipped_is_recorded(table, text, options, skipped):
    data = read_groups(table(text), **options)
    assert groups(data) == RIGHT and data.skipped[-1] == skipped


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("g,y|Poor,1|Poor,2|Average,3|Average,4|Good,5|Good,6", {}),
        ("g,y|Wistar,1|Wistar,2|SD,3|SD,4|Lewis,5|Lewis,6", {}),
        ("g,r1,r2|Poor,1.1,2|Average,3,4|Good,5,6", ROWS),
        ("Sham,Partial,Total|1,3,9|2,4,11", WIDE),
        ("group,value,note|a,1.5,|a,2,total loss|b,3,|b,4,|c,5,N|c,6,", {}),
        ("Poor,Fair,Average|101.5,103.5,104.1|100.2,102.4,103.6", WIDE),
        ("g,Q1,Q3|a,1.5,2|b,3,4|c,5,6", ROWS),
        ("g,dose,r1,r2|a,0,1.5,2|b,5,3,4|c,20,5,6", ROWS),
        ("control,1,2|low,3,4|high,5,6", ROWS),
    ],
)
def test_a_word_alone_skips_nothing(table, text, options):
    data = read_groups(table(text), **options)
    assert [len(sample) for sample in data.groups.values()] == [2, 2, 2]
    assert not data.skipped and not data.source.warnings


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("y,a,b,All|1,2,1,3|2,1,3,4|All,3,4,7", TABLE),
        ("y,a,b|1,2,1|2,1,3|N,3,4", TABLE),
        ("g,N,1,2|a,3,2,1|b,4,1,3", TABLE | ROWS),
        ("g,1,2,Total,%|a,2,1,3,43|b,1,3,4,57", TABLE | ROWS),
    ],
)
def test_the_margins_of_a_table_are_not_counts(table, text, options):
    data = read_groups(table(text), **options)
    assert groups(data) == [("a", [1, 1, 2]), ("b", [1, 2, 2, 2])] and data.skipped


def test_a_mark_that_only_the_header_has_makes_it_names(table):
    assert not read_groups(table("12%,15%|13,18|11,20"), wide=True).source.notes


def test_a_frame_may_have_its_labels_in_the_index():
    counts = pd.crosstab(pd.Series([1, 1, 2, 2, 2]), pd.Series(list("abbbc")))
    assert ordering(counts, table=True).sizes == [1, 3, 1]
    by_row = pd.DataFrame({"r1": [1.5, 3], "r2": [2.5, 4]}, index=["low", "high"])
    assert ordering(by_row, rows=True).order == ["low", "high"]


def test_a_reference_level_alone_does_not_overrule_rows_in_their_usual_order():
    dose = pd.Categorical(["none", "low", "high"], ["none", "high", "low"])
    assert ordering(pd.DataFrame({"group": dose, "value": [1, 2, 3]})).order == list(dose)


def test_gaps_in_a_frames_flag_mean_the_opposite_of_its_only_code():
    frame = pd.DataFrame({"group": [1, 1, 2, 2], "value": [1, 2, 1, 4], "q": ["<", None] * 2})
    assert ordering(frame, below="q=<", missing="NaN").sizes == [2, 2]


def labelled(labels):
    return "group,value|" + "|".join(f"{x},{i}.{j}" for i, x in enumerate(labels) for j in (1, 5))


@pytest.mark.parametrize(
    "labels",
    [
        "control,5 mg,10 mg",
        "500 ug,1 mg,5 mg",
        "<5,5-10,>10",
        "control,treated",
        "low,medium,high",
        "I,II,III,IV",
        "III,II,I",
        "30/12/2023,15/01/2024,02/02/2024",
        "Q4 2023,Q1 2024",
        "28-Jan,4-Feb",
        "9am,11am,1pm",
        "5x10^4,2x10^5,1x10^6",
        "keine,wenig,viel",
        "X,Y,Z",
        "vinoA,vinoB,vinoC",
        "Site A,Site B,Site C",
    ],
)
def test_an_order_that_nothing_speaks_against(table, labels):
    data = read_groups(table(labelled(labels.split(","))))
    assert list(data.groups) == labels.split(",") and not data.source.notes


@pytest.mark.parametrize(
    ("labels", "offered"),
    [
        ("5 mg,10 mg,control", "control,5 mg,10 mg"),
        ("1 g,5 mg,500 mg", "5 mg,500 mg,1 g"),
        ("1 uM,10 nM,100 nM", "10 nM,100 nM,1 uM"),
        ("day 10,day 2,week 1", "day 2,week 1,day 10"),
        ("10-19,5-9,<5", "<5,5-9,10-19"),
        ("Stage I,Stage IV,Stage II", "Stage I,Stage II,Stage IV"),
        ("1 kPa,5 Pa,500 Pa", "5 Pa,500 Pa,1 kPa"),
        ("02/02/2024,15/01/2024", "15/01/2024,02/02/2024"),
        ("T3,T2B,T2C,T2A", "T2A,T2B,T2C,T3"),
        ("IIA,IB,IV,IA2,IIIC,IA1", "IA1,IA2,IB,IIA,IIIC,IV"),
    ],
)
def test_an_order_that_is_asked_for(table, labels, offered):
    path = table(labelled(labels.split(",")))
    with pytest.raises(Unsettled, match="no clear order") as error:
        read_groups(path)
    assert (error.value.option, error.value.choices) == ("order", offered.split(","))
    assert read_groups(path, ordered=False).order_from == "unordered"


def test_natural_order_does_not_depend_on_the_order_given():
    labels = ["Control", "<5", "5-10", "10-60", "> 60"]
    for seed in range(5):
        assert natural_order(np.random.default_rng(seed).permutation(labels).tolist()) == labels


def test_reverse_applies_to_whichever_order_would_be_used(table):
    path = table(labelled(["10", "2", "5"]))
    assert list(read_groups(path, reverse=True).groups) == ["10", "5", "2"]
    assert list(read_groups(path, reverse=True, order=[5.0, 2.0]).groups) == ["2", "5"]


@pytest.mark.parametrize(
    "text",
    [
        "dose,rep1,rep2|0,4.1,3.8|5,5.2,5.6",
        "control,,low,|1,2,4,5|2,3,5,6",
        "severity,placebo,drug|none,12,6|mild,9,8|severe,4,9",
        "dose,pain|0,none|0,mild|0,none|5,mild|5,severe|5,mild",
        "arm,time,event|a,5,1|a,8,0|a,9,1|b,7,1|b,20,0|b,31,1",
        "vorher,nachher|1,2|2,3|1,4|2,1|1,5",
        "RespondentID,Age|7101,young|7250,young|7309,old|7422,old",
    ],
)
def test_a_table_that_could_be_read_in_several_ways_is_shown(table, text):
    with pytest.raises(Unsettled, match="Column +Type +Missing +Distinct") as error:
        read_groups(table(text))
    assert error.value.option == "group"


@pytest.mark.parametrize(
    "text",
    [
        "Sorte,Ertrag|a,1.5|a,2.25|a,4|b,3|b,5.5|b,6",
        "Na,Ort|1.5,a|2.25,a|4,a|3,b|5.5,b|6,b",
        "na,site|1.5,a|2.25,a|4,a|3,b|5.5,b|6,b",
        "id,site,Nd|7,a,1.5|9,a,2.25|12,a,4|3,b,3|4,b,5.5|1,b,6",
    ],
)
def test_the_only_pair_that_fits_needs_no_options(table, text):
    data = read_groups(table(text))
    assert groups(data) == RIGHT and not data.source.notes


def test_the_listing_of_columns(table):
    rows = [f"{i},{'ab'[i % 2]},<{i},2024-01-{i:02},{i if i > 1 else 'x'}," for i in range(1, 21)]
    summaries = columns_of(table("|".join(["id,arm,y,seen,z,none", *rows, "21,NA,,,,"])), Options())
    assert [(x.type, x.missing, x.distinct) for x in summaries] == [
        ("number", 0, 21),
        ("text", 1, 2),
        ("number", 1, 20),
        ("date", 1, 20),
        ("mixed", 1, 20),
        ("empty", 21, 0),
    ]
    assert summaries[1].levels == {"a": 10, "b": 10}
    assert summaries[2].examples == ("<1", "<2", "<3", "<4")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("dose,mean,sd,n|0,4.1,.3,6|5,5.2,.4,6", {"group": "dose", "value": "mean"}, "raw values"),
        ("a,,,b,,|Mean,SD,N,Mean,SD,N|4,.3,6,7,.4,6", WIDE, "raw values"),
        ("group,value|a,4.1 ± 0.3|b,5 ± 1", {}, "raw values"),
        ("group,value|a,1|,2|,3|b,4|,5", {}, "Repeat the label"),
        ("group,value|a,4|a,TNTC|b,7", {}, "gives no limit"),
        ("group,value|a,4%|a,0.05|b,7%", {}, "percent sign"),
        ("g,y|a,1.5|a,2|g,y|b,3|b,5", {}, "header recurs in row 4"),
        (
            "Dosis;Wert;n|0;1;a|5;2;b|Dosis;Wert;Tag|0;3;c",
            {"group": "Dosis", "value": "Wert"},
            "row 4",
        ),
        ("a,b|1,2|3,4||a,b|5,6", WIDE, "header recurs in row 5"),
        ("r1,r2,Sorte|1.5,2,alt|3,4,neu", ROWS, "group='Sorte'"),
        ("group,value|a,1|b,2", {"paired": True, "group": "group"}, "subject="),
        ('[{"group": "a"}]', {}, "JSON"),
        ("<!DOCTYPE html><p>1,2", {}, "web page"),
        ("group,value,n|a,low,3|a,high,1|b,low,2|b,high,4", TABLE, "use count= and no layout"),
    ],
)
def test_refusals(table, text, options, message):
    with pytest.raises(InputError, match=message):
        read_groups(table(text), **options)


def test_a_survey_of_text_with_extra_header_rows(table):
    text = 'Q1,Q2|Your year?,Do you agree?|"{""Id"":1}","{""Id"":2}"|first,no|first,yes|last,yes'
    data = read_groups(table(text), group="Q1", value="Q2", levels="no,yes")
    assert groups(data) == [("first", [1, 2]), ("last", [2])]


@pytest.mark.parametrize(("distinct", "counted"), [(100, 100), (101, 0)])
def test_only_so_many_levels_are_counted(table, distinct, counted):
    path = table("|".join(["id,y", *(f"s{i},{i}" for i in range(distinct))]))
    assert len(columns_of(path, Options())[0].levels) == counted


def test_comments_above_the_header_may_look_like_data(table):
    comments = "#Arm,Size,Sex|#Arm,Size.,Sex|#STRING,NUMBER,STRING|#1,1,1"
    path = table(f"{comments}|ARM,SIZE,SEX|a,1.5,f|a,2,m|b,3,f|b,5,m")
    assert [column.name for column in columns_of(path, Options())] == ["ARM", "SIZE", "SEX"]


def test_repeated_names_are_told_apart_by_position(table):
    path = table("g,y,g,y|x,0,a,1.5|x,0,a,2.25|x,0,a,4|x,0,b,3|x,0,b,5.5|x,0,b,6")
    assert groups(read_groups(path, group="g (3)", value="y (4)")) == RIGHT
    with pytest.raises(InputError, match="More than one column"):
        read_groups(path, group="g", value="y")


def test_a_misspelt_level_does_not_drop_its_column_of_counts(table):
    with pytest.raises(InputError, match='"severe" .* not one of the levels'):
        read_groups(table("g,mild,severe|a,1,2|b,3,4"), **TABLE, **ROWS, levels="mild,sever")


def test_a_long_name_does_not_widen_the_other_rows_of_the_listing(npi, table):
    lines = npi("columns", table(f"arm,{'Why ' * 50}?|a,1|b,2")).stdout.splitlines()
    assert sum(len(line) > 80 for line in lines) == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,y,z|,a,b|9,1.5,3|9,2.25,5.5|9,4,6|F,p,", WIDE | {"cell_range": "$B$2:$C$5"}),
        ("g,y,g,y|a,1.5,a,0|a,2.25|a,4|b,3|b,5.5|b,6|g,y|a,0", {"cell_range": "B7:A1"}),
        ("2024,,|site,1,7,8|a,1.5,2.25,4|b,3,5.5,6", ROWS | {"cell_range": "a2"}),
        ("x,y|1,2|a,1.5|a,2.25|a,4|b,3|b,5.5|b,6", {"cell_range": "A3", "no_header": True}),
    ],
)
def test_a_stated_range_needs_no_search_for_the_header(table, text, options):
    data = read_groups(table(text), **options)
    assert groups(data) == RIGHT and "outside the range" in data.skipped[0]


@pytest.mark.parametrize(("cells", "message"), [("B", "such as B3:E8"), ("F1:G9", "are empty")])
def test_an_unusable_range(table, cells, message):
    with pytest.raises(InputError, match=message):
        read_groups(table("group,value|a,1|b,2"), cell_range=cells)


def test_rows_outside_the_range_are_not_taken_for_empty_rows(table):
    data = read_groups(table("a,b|1.5,3|2,5.5|4,6|x,y"), paired=True, cell_range="A1:B4")
    assert data.units.count == 3 and not data.source.notes
    with pytest.raises(InputError, match="5x") as error:
        read_groups(table("a,b|1.5,3|2,5x|4,6|x,y"), wide=True, cell_range="A1:B4")
    assert "cell_range" not in str(error.value)


def test_a_dose_typed_with_each_decimal_mark_is_not_two_groups(table):
    with pytest.raises(InputError, match="differ only"):
        read_groups(table("group;value|0.25;1|0,25;2|1;3"), ordered=False)
