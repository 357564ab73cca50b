"""Censoring, counts, levels, strata and covariates, from files, DataFrames and arrays."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from npi_core import ordering
from npi_core.errors import DataWarning, InputError
from npi_core.inputs.arrays import each_from_python, from_python
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Censored
from npi_tools.reading import read_groups, read_markers

TEXT = """group,value,seen,code,n,site,age
1,5,1,2,2,day 10,30
1,8,0,1,0,day 2,41
2,7,1,2,1,day 2,52
2,9,0,1,3,day 10,38
"""
FRAME = pd.read_csv(io.StringIO(TEXT))
SAMPLES = {"1": [5, 8], "2": [7, 9]}
pytestmark = pytest.mark.filterwarnings("ignore::npi_core.errors.DataWarning")


def plain(by_group):
    return {label: sample.tolist() for label, sample in by_group.items()}


def python(groups, **options):
    return from_python(groups, Options.of(options))


@pytest.fixture
def file(tmp_path):
    def read(text=TEXT, reader=read_groups, **options):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n"), "utf-8")
        return reader(tmp_path / "t.csv", **options)

    return read


@pytest.fixture(params=["file", "frame", "frame and series", "mappings", "sequences"])
def read(request, file):
    """Reads the one table in each form. The options name its columns."""

    def shaped(name):
        parts = {str(label): part.to_numpy() for label, part in FRAME.groupby("group")[name]}
        return parts if request.param == "mappings" else list(parts.values())

    return {
        "file": file,
        "frame": lambda **named: python(FRAME, **named),
        "frame and series": lambda **named: python(
            FRAME, **{k: FRAME[x] for k, x in named.items()}
        ),
    }.get(
        request.param, lambda **named: python(SAMPLES, **{k: shaped(x) for k, x in named.items()})
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"status": "seen"}, {"1": [5, "8+"], "2": [7, "9+"]}),
        ({"censored": "seen"}, {"1": ["5+", 8], "2": ["7+", 9]}),
        ({"below": "seen"}, {"1": ["<5", 8], "2": ["<7", 9]}),
        ({"status": "seen", "limit": "age"}, {"1": [5, "41+"], "2": [7, "38+"]}),
        (
            {"count": "seen", "censored_count": "n"},
            {"1": [5, "5+", "5+"], "2": [7, "7+", *["9+"] * 3]},
        ),
        ({"count": "n"}, {"1": [5, 5], "2": [7, 9, 9, 9]}),
        ({"count": "n", "status": "seen"}, {"1": [5, 5], "2": [7, "9+", "9+", "9+"]}),
    ],
)
def test_flags_and_counts(read, options, expected):
    assert plain(read(**options).groups) == expected


def test_strata_and_covariates_follow_their_rows(read):
    data = read(by="site", adjust="age", count="n")
    assert data.strata_names == ("day 2", "day 10")
    assert plain(data.strata) == {"1": [1, 1], "2": [0, 1, 1, 1]}
    assert [plain(x) for x in data.covariates.values()] == [{"1": [30, 30], "2": [52, 38, 38, 38]}]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"status": "code"}, "other than 0 and 1"),
        ({"status": "seen", "censored": "seen"}, "do not apply together"),
        ({"count": "site"}, "not a number"),
    ],
)
def test_refusals_in_every_form(read, options, message):
    with pytest.raises(InputError, match=message):
        read(**options)


def test_other_codes_are_asked_for(file):
    with pytest.raises(InputError) as error:
        file(status="code")
    assert (error.value.option, error.value.choices) == ("status", ["1", "2"])
    assert not error.value.tries
    assert plain(file(status="code=2").groups) == plain(file(status="seen").groups)


def test_limits_in_cells(file):
    data = file("a;b|> 4,5;468 +|≤0,123;≥3|<1e-3;-2+|7;", wide=True)
    assert plain(data.groups) == {"a": ["4.5+", "<0.123", "<0.001", 7], "b": ["468+", "3+", "-2+"]}
    assert type(file(TEXT.replace(",0,1,", ",1,1,"), status="seen").groups["1"]) is np.ndarray


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("group,value|a,5+|a,<0.5|b,2*3", {}, r'"2\*3" in row 4'),
        ("group,value|a,ND|b,2", {}, '"ND" in row 2 .* no limit'),
        ("group,value,e|a,5+,1|b,4,0", {"status": "e"}, "code says otherwise"),
        ("group,value,e,d|a,5,0,1|b,4,1,0", {"status": "e", "below": "d"}, "both right-censored"),
        ("group,value,e|a,5,1|a,6,|b,4,1", {"censored": "e"}, "empty cells"),
        ("group,value|a,1|b,3+", {"ordinal": True}, "levels="),
        ("group,value,n|a,1,-1|b,1,2", {"count": "n"}, "not a count"),
        ("group,value,n|a,1,1.5|b,1,2", {"count": "n"}, "not a count"),
        ("score,a,b|1,40%,10%|2,60%,90%", {"table": True}, "not a count"),
        ("group,value,n|a,1,1e15|b,1,2", {"count": "n"}, "20,000,000"),
        ("group,value|a,low|b,top", {"levels": "low,high"}, '"top" in row 3'),
        ("group,value|a,low|b,high", {"levels": "low,Low,high"}, "each named once"),
        ("group,value,s|a,1,x|a,2,y|b,3,z", {"adjust": "s"}, 'covariate "s"'),
        ("group,value,n|a,3,2|b,1,2", {"out_of": "n"}, '"3" in row 2 .* total of 2'),
        ("group,value,n|a,1,2|b,-1,2", {"out_of": "n"}, '"-1" in row 3 .* not a count'),
        ("group,value,d,c|a,1,2,0|b,1,2,-1", {"count": "d", "censored_count": "c"}, "row 3"),
        (TEXT, {"censored_count": "n"}, "count="),
        (TEXT, {"limit": "age"}, "no option marks any"),
        (TEXT, {"status": "seen", "limit": "site"}, '"day 2" in row 3 of column "site"'),
        (TEXT, {"status": "code=2,3"}, 'names "3"'),
        (TEXT, {"censored": "code=1", "below": "code=1"}, "two meanings"),
        (TEXT, {"censored": "seen", "below": "seen"}, "same column"),
        ("group,value,e|a,1,1|a,,0|b,2,1", {"status": "e"}, 'No row with "0".*limit='),
        ("group,value,e|a,1,x|a,,|b,2,x", {"status": "e=x"}, "No row with an empty cell"),
        (TEXT, {"where": "site=day 3"}, '"day 10", "day 2"'),
        (TEXT, {"by": "value", "value": "value"}, "same column"),
        (TEXT, {"wide": True, "status": "seen"}, "do not apply together"),
        (TEXT, {"event": "1 < W"}, 'The event names "W".*only signs'),
    ],
)
def test_refusals(file, text, options, message):
    with pytest.raises(InputError, match=message):
        file(text, **options)


def test_rows_that_lack_something_are_counted(file):
    text = "group,value,e,s,x|a,1,1,m,y|a,2,,m,y|a,3,0,,n|b,4,0,f,NA|b,5,1,f,n|b,,1,f,n"
    data = file(text, status="e", by="s", adjust="x")
    assert plain(data.groups) == {"a": [1], "b": [5]} and data.missing == {"a": 0, "b": 1}
    assert set(data.skipped) == {f'1 row with no "{name}"' for name in "esx"}


def test_events_out_of_a_total(read):
    data = read(out_of="age")
    assert [np.bincount(x.astype(int)).tolist() for x in data.groups.values()] == [
        [0, 58, 13],
        [0, 74, 16],
    ]
    assert data.levels == ("no event", "event")


def test_events_in_clusters_become_proportions_that_tie_exactly():
    columns = {"group": [1, 1, 1, 2, 2], "value": [300, 1, 0, 3, 4], "n": [1000, 5, 0, 10, 5]}
    frame = pd.DataFrame(columns | {"dish": list("abcab")})
    result = ordering(frame, out_of="n", cluster="dish")
    by_hand = ordering({1: [0.3, 0.2], 2: [0.3, 0.8]})
    assert (result.lower, result.upper) == (by_hand.lower, by_hand.upper)
    assert result.p_alike == by_hand.p_alike and result.tied_observations == 2
    said = " ".join(str(result).split())
    assert "proportion of the total" in said and "1 missing value" in said


def test_one_column_for_both_kinds_of_censoring(file):
    text = "group,value,q|a,1,U|a,2,|a,3,J|b,1,UJ|b,9,>|b,4,NA"
    data = file(text, below="q=U,UJ", censored="q=>")
    assert plain(data.groups) == {"a": ["<1", 2, 3], "b": ["<1", "9+", 4]}
    assert data.interpretation[1] == (
        'Column "q" was read as observed for an empty cell (1), "J" (1) and "NA" (1); '
        'right-censored for ">" (1); below a detection limit for "U" (1) and "UJ" (1).'
    )


def test_a_gap_in_a_column_of_true_and_false_is_a_missing_code(file):
    data = file("group,value,q|a,1,TRUE|a,2,|a,,|b,3,FALSE", below="q=TRUE")
    assert plain(data.groups) == {"a": ["<1"], "b": [3]}


def test_a_code_may_hold_a_comma(file):
    data = file('group,value,s|a,1,"Dead, cancer"|a,2,Dead|b,3,Alive', status="s=Dead, cancer")
    assert plain(data.groups) == {"a": [1, "2+"], "b": ["3+"]}


def test_non_detects_among_the_values_take_their_limits_from_a_column(file):
    text = "group,value,LOD|a,ND,0.5|a,0.7,0.5|a,,|b,ND,1|b,2,"
    data = file(text, below="value=ND", limit="LOD")
    assert plain(data.groups) == {"a": ["<0.5", 0.7], "b": ["<1", 2]} and data.missing["a"] == 1


def test_empty_cells_of_a_life_table_are_zeros(file):
    data = file("group,value,d,c|a,1,2,|a,2,,1|b,1,1,1", count="d", censored_count="c")
    assert plain(data.groups) == {"a": [1, 1, "2+"], "b": [1, "1+"]}


@pytest.mark.parametrize("kind", ["cluster", "subject"])
def test_units_follow_their_rows(read, kind):
    units = read(**{kind: "site"}).units
    assert (units.kind, units.count, plain(units.codes)) == (kind, 2, {"1": [0, 1], "2": [1, 0]})


def test_subjects_count_even_if_none_of_their_values_is_used(file):
    text = "group,value,id|a,1,99|b,2,99|a,,x|c,3,y|b,4,|b,5,NA"
    data = file(text, subject="id", order="a,b", missing=99)
    assert (data.units.count, plain(data.units.codes)) == (3, {"a": [0], "b": [0]})
    assert data.skipped == ('2 rows with no "id"',)


def test_paired_data_agree_in_every_form(file):
    samples = {"a": [1, None, "3+"], "b": [4, 5, np.nan]}
    forms = [
        python(samples, paired=True),
        python(pd.DataFrame(samples), paired=True),
        file("a,b|1,4|,5|3+,", paired=True),
        file("id,a,b|p,1,4|q,,5|r,3+,", wide=True, subject="id"),
        file("group,s1,s2,s3|a,1,,3+|b,4,5,", rows=True, paired=True),
    ]
    for data in forms:
        assert plain(data.groups) == {"a": [1, "3+"], "b": [4, 5]}
        assert (data.units.count, plain(data.units.codes)) == (3, {"a": [0, 2], "b": [0, 1]})
        assert data.missing == {"a": 1, "b": 1}


def test_too_many_strata(file):
    rows = "|".join(f"{i % 2},{i},{i // 2}" for i in range(2002))
    with pytest.raises(InputError, match="1,001 strata.*1,000.*subject=.*adjust="):
        file(f"group,value,pair|{rows}", by="pair")


def test_a_covariate_of_two_texts(file):
    data = file("group,value,smokes|a,1,yes|a,2,no|b,3,no", adjust="smokes")
    assert plain(data.covariates["smokes"]) == {"a": [1, 0], "b": [0]}
    assert '"no" was read as 0' in data.source.notes[0]
    data = file("group,value,sex|a,1,m|a,2,f|b,3,f", adjust="sex")
    assert plain(data.covariates["sex"]) == {"a": [1, 0], "b": [0]}
    with pytest.raises(InputError, match="names of columns"):
        file("group,value,sex|a,1,m|a,2,f|b,3,f", adjust="")


def test_missing_codes_spare_a_dose(file):
    data = file("group,value|0,1|0,-999.0|5,7|5,0|99,3|5,x|5,<0", missing=["-999", 0, 99, "X"])
    assert plain(data.groups) == {"0": [1], "5": [7, "<0"]}
    assert (data.missing, data.unlabelled) == ({"0": 1, "5": 2}, 1)


def test_tables_of_counts(file):
    down = file("score,a,b|none,2,|mild,1,1|severe,0,2", table=True)
    across = file("group,none,mild,severe|a,2,1,0|b,0,1,2", table=True, rows=True)
    assert plain(down.groups) == plain(across.groups) == {"a": [1, 1, 2], "b": [2, 3, 3]}
    assert down.levels == across.levels == ("none", "mild", "severe")


def test_zero_counts_define_an_ordinal_scale(file):
    text = "score,a,b|0,2,1|5,0,0|10,1,1"
    data = file(text, table=True, ordinal=True)
    assert (plain(data.groups), data.levels) == ({"a": [1, 1, 3], "b": [1, 3]}, ("0", "5", "10"))
    assert plain(file(text, table=True).groups) == {"a": [0, 0, 10], "b": [0, 10]}


def test_markers_are_paired_by_subject(file):
    text = "group,A,B,n\n1,1.5,,2\n1,2,6,1\n2,3,7,1\n2,4,9,1"
    frame = each_from_python(pd.read_csv(io.StringIO(text)), Options(count="n"))
    for found in (file(text, read_markers, count="n"), frame):
        assert plain(found["A"].rows) == {"1": [0, 1, 2], "2": [3, 4]}
        assert plain(found["B"].rows) == {"1": [2], "2": [3, 4]}
        assert found["B"].missing == {"1": 2, "2": 0}


def test_arrays_with_texts_limits_and_codes():
    limited = Censored(np.array([1.0, 2]), np.array([0, 1]))
    data = python({"a": [3, "528+", "<0.5"], "b": limited})
    assert plain(data.groups) == {"a": [3, "528+", "<0.5"], "b": [1, "2+"]}
    data = python(
        {"a": ["LO", "hi", None], "b": ["hi", "?"]}, levels="lo,hi", missing=["?", np.nan]
    )
    assert (plain(data.groups), data.missing) == ({"a": [1, 2], "b": [2]}, {"a": 1, "b": 1})


def test_the_shapes_of_covariates():
    blocks = [np.array([[1, 2], [3, 4]]), np.array([[5, 6], [7, 9]])]
    named = {"u": {"1": [1, 3], "2": [5, 7]}, "v": [[2, 4], [6, 9]]}
    found = [python(SAMPLES, adjust=x).covariates for x in (blocks, named)]
    assert [plain(x) for x in found[0].values()] == [plain(x) for x in found[1].values()]
    assert plain(found[1]["v"]) == {"1": [2, 4], "2": [6, 9]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"status": "seen"}, "shaped like the groups"),
        ({"status": {"1": [1, 0]}}, "nothing for group '2'"),
        ({"count": [[1, 2], [1]]}, "1 entries for the 2 values"),
        ({"by": [["x", None], ["x", "y"]]}, "NaN"),
        ({"wide": True}, "DataFrame or a file"),
    ],
)
def test_misshapen_options(options, message):
    with pytest.raises(InputError, match=message):
        python(SAMPLES, **options)


def test_a_frame_keeps_its_own_rules():
    frame = pd.DataFrame({"group": [1.0, 1.0, 2.0], "value": [1, np.nan, 3]})
    with pytest.raises(InputError, match="NaN.* row 1"):
        python(frame)
    assert python(frame, missing=np.nan).missing == {"1.0": 1, "2.0": 0}
    large = [2**60, 2**60 + 1, 3]
    assert python(frame.assign(value=large)).groups["1.0"].tolist() == large[:2]
    data = python(frame.assign(value=pd.Categorical(list("xyy"), list("yzx"), ordered=True)))
    assert (data.groups["1.0"].tolist(), data.levels) == ([3, 1], ("y", "z", "x"))
    assert plain(
        python(frame[["value"]].assign(b=[4, 5, np.nan]), wide=True, missing="NaN").groups
    ) == {"value": [1, 3], "b": [4, 5]}


def test_a_dataset_keeps_its_extras_and_its_account(file):
    data = file(TEXT + "3,1,1,1,1,day 2,20\n3,,1,1,1,day 2,20\n", by="site", adjust="age")
    chosen = python(data, order=["3", "1"], by="site")
    assert (
        list(chosen.groups) == list(chosen.strata) == list(chosen.covariates["age"]) == ["3", "1"]
    )
    assert (chosen.ignored, chosen.missing["3"], chosen.unused) == (
        ("2",),
        1,
        ("seen", "code", "n"),
    )
    with pytest.raises(InputError, match="already been read"):
        python(data, status="seen")


def test_a_matrix_is_taken_by_rows_with_a_warning():
    with pytest.warns(DataWarning, match="row by row"):
        assert ordering(np.arange(6).reshape(2, 3)).sizes == [3, 3]


def test_arrays_never_need_pandas():
    code = "import sys, npi_core; npi_core.ordering([[1], [2]], status=[[1], [1]]); "
    code += "print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
