"""Tables that mislead: every row and column is used or accounted for, and advice is sound."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from npi_core import ordering
from npi_core.errors import DataWarning, InputError
from npi_core.inputs.options import OPTIONS
from npi_tools.reading import read_groups, read_markers

CASES = Path(__file__).parents[1] / "cases"
INDEX = json.loads((CASES / "index.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore::npi_core.errors.DataWarning")

# What the plain command must say, and what then gives the groups that were meant.
SAYS = {
    "mean_sem_rows.csv": ('Note: Skipped rows 5, 6 as summaries: "Mean", "SEM"', ""),
    "mean_sd_rows.csv": ("Warning: Skipped rows 6, 7, below an empty row", ""),
    "count_column.csv": ("Warning: .*--count count", "--count count"),
    "count_table.csv": ("Warning: .*counts.*--table", "--table"),
    "missing_code.csv": ("Warning: .*--missing 99", "--missing 99.0"),
    "declared_missing.rds": ('declares "99"', ""),
    "hidden_rows.xlsx": ("Skipped rows 4, 9, hidden", ""),
    "float_noise.xlsx": ("Warning: .*rounding noise", None),
    "error_cells_long.xlsx": ('"#DIV/0!" in row 4', ""),
    "stacked_analytes.csv": ("Warning: .*--where analyte=urea", "--where analyte=urea"),
    "repeated_subjects.csv": ("Warning: .*not independent", None),
    "censor_flag.csv": ("Warning: .*--below below_limit", "--below below_limit"),
    "compare_code_column.csv": ('recode the groups were skipped: "Group"', "--value liver"),
    "compare_stray_text.csv": ('stray text were skipped: "subtype"', "--value marker"),
    "likert_text.csv": ("Error: The values are text", "--levels Disagree,neutral,agree"),
    "ordered_factor_value.rds": ("", ""),
    "dose_rows.csv": ("Error: .*--rows", "--rows"),
    "prism_subcolumns.csv": ("group on their left", ""),
    "below_limit.csv": ("detection limits", ""),
    "suggestions.csv": ("Error: .*\n.*--group dose --value signal", "--group dose --value signal"),
    "control_plus_doses.csv": ("Error: .*numeric order", "--order 'control,5 mg,10 mg,100 mg'"),
    "alphabetical_blocks.csv": ("Warning: .*alphabetical", "--order low,medium,high"),
    "plain_factor_levels.rds": ("", ""),
    "blank_as_top_dose.xlsx": ('Error: .*"blank" cannot be placed', "--order 0,1,10"),
    "na_group.csv": ('"NA" .* missing label', ""),
    "headerless_wide.csv": ("Error: .*--no-header", "--no-header"),
    "summary_columns.csv": ("Error: .*raw values", None),
    "merged_labels.xlsx": ("filled down", ""),
    "survey_header_rows.csv": ("rows 2, 3 as part of the header", ""),
    "prism_excluded.csv": (r'excluded.*"15.6\*"', ""),
    "percent_sign.csv": ("", ""),
    "prism_file.pzfx": ("Error: .*Prism.*export", None),
    "stata_file.dta": ("", ""),
    "list_of_frames.rda": ('Error: .*"drugA", "drugB"', "--sheet drugA"),
    "r_missing_label.rds": ("Left out rows 10, 11", None),
}


def groups(data):
    return [(label, sample.tolist()) for label, sample in data.groups.items()]


def settings(words):
    names = [(i, word[2:].replace("-", "_")) for i, word in enumerate(words) if word[:2] == "--"]
    return {x: words[i + 1] if OPTIONS[x].metavar else True for i, x in names if x in OPTIONS}


@pytest.fixture
def table(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n") + "\n", "utf-8")
        return tmp_path / "t.csv"

    return save


@pytest.mark.parametrize("name", SAYS)
def test_a_case_says_what_is_wrong_and_can_be_put_right(name, npi):
    if name.endswith(".dta"):
        pytest.importorskip("pyreadstat")
    (says, remedy), (_, command, _, *words) = SAYS[name], shlex.split(INDEX[name]["command"])
    words = [word for word in words if word != "--tests"]
    said = npi(command, CASES / name, *words, status=int(says.startswith("Error"))).stderr
    assert re.search(says, said) and ("Warning" in said) == says.startswith("Warning")
    if remedy is not None:
        given = settings(words + shlex.split(remedy))
        data = read_groups(CASES / name, **given | ({"wide": False} if "rows" in given else {}))
        assert groups(data) == list(INDEX[name]["groups"].items())


@pytest.mark.parametrize("name", [x for x, (says, _) in SAYS.items() if says.startswith("Error")])
def test_suggested_commands_run_and_the_first_is_the_one_meant(name, npi):
    _, command, _, *words = shlex.split(INDEX[name]["command"])
    lines = npi(command, CASES / name, *words, status=1).stderr.splitlines()
    tries = [shlex.split(line)[1:] for line in lines if line.startswith("  npi ")]
    assert bool(tries) == bool(SAYS[name][1])
    for attempt in tries:
        npi(*attempt)
    for attempt in tries[:1]:
        data = read_groups(CASES / name, **settings(attempt))
        assert groups(data) == list(INDEX[name]["groups"].items()) and not data.source.warnings


NUMBERED = "rep,a,b|1,1.5,3|2,2.25,5.5|3,4,6"
RIGHT = [("a", [1.5, 2.25, 4]), ("b", [3, 5.5, 6])]
WIDE, ROWS, TABLE = {"wide": True}, {"rows": True}, {"table": True}


@pytest.mark.parametrize(
    ("text", "options", "skipped"),
    [
        ("a,b,|1.5,3,|2.25,5.5,|4,6,|2.6,4.8,Average|1,2,St. Dev.|3,3,n", WIDE, "3 summary rows"),
        ("mouse,a,b|Mean,2.6,4.8|1,1.5,3|2,2.25,5.5|3,4,6", WIDE, "1 summary row"),
        (",a,b|1,1.5,3|2,2.25,5.5|3,4,6|SD,1.3,1.6", WIDE, "1 summary row"),
        ("name,a,b|Ann,1.5,3|Max,2.25,5.5|Bo,4,6|Total:,7.75,14.5", WIDE, "1 summary row"),
        (f"{NUMBERED}|n =,3,3|%CV,9,6|Lower 95% CI of mean,1,2", WIDE, "3 summary rows"),
        (f"{NUMBERED}|Number of values,3,3", WIDE, "1 summary row"),
        (NUMBERED.replace("|", "|Dose,0,5|", 1), WIDE, "1 summary row"),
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
        ("g,y|a,1.5|a,2.25|a,4|g,y|b,3|b,5.5|b,6", {}, "1 extra header row"),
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


def beside(name, *cells):
    rows = zip("aaabbb", (5, 8, 12, 7, 20, 31), cells, strict=True)
    return f"group,value,{name}|" + "|".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        beside("platelet count", 120, 340, 222, 513, 98, 77),
        beside("exclude", 0, 0, 0, 0, 0, 0),
        beside("licensed", 1, 0, 0, 1, 1, 0),
        beside("LOD", 0.5, 1, 0.5, 0.5, 1, 1),
        beside("state", "ND", "ND", "MN", "IA", "IA", "SD"),
        beside("id", 1, "-", 3, 4, "-", 6),
        beside("time,status", "9,1", "4,0", "7,1", "2,1", "8,0", "3,1"),
    ],
)
def test_a_harmless_column_draws_no_warning(table, text):
    data = read_groups(table(text))
    assert data.unused and not data.source.warnings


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


def test_numbered_subjects_who_keep_their_places(table):
    rows = [f"{age},{age + 9 * tree},{tree}" for tree in range(1, 6) for age in range(6)]
    with pytest.warns(DataWarning, match="not independent"):
        read_groups(table("|".join(["group,value,Tree", *rows])))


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


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (beside("status", 1, 2, 2, 1, 2, 2), {}, "status='status=2'.*status='status=1'"),
        (beside("filter_$", 1, 1, 0, 1, 1, 1), {}, r"leave out.*'filter_\$', '1'"),
        (beside("exclude", "", "", "x", "", "", ""), {}, "leave out.*'exclude', ''"),
        ("400+,468+|300,500|200,600+", WIDE, "taken as the groups' names"),
        ("12%,15%|13%,18%|11%,20%", WIDE, "taken as the groups' names"),
        ("time,status|5,1|8,0|9,1", WIDE, "censoring flag, but was read as a group"),
        (beside("cens", 1, 0, 0, 1, 1, 0), {}, "censored='cens'.*status='cens'"),
        (beside("flag", "U", "", "", "U", "", ""), {}, "below='flag=U'"),
        (beside("vital", *["Living", "Deceased", "Living"] * 2), {}, "censored='vital=Living'"),
        (beside("censored", 1, 0, 0, 1, 1, 0), {"status": "censored"}, "despite that name"),
        ("group,value,birds|a,3,5|a,2,3|a,1,1|b,3,2|b,2,4|b,1,9", {}, "count='birds'"),
        ("rep,a,b|1,1.5,3|2,2.5,5|3,4,6|Fold change,1,1.8", WIDE, '"Fold change" were read'),
        ("name,a,b|Al,1.5,3|Bo,2.5,5|Cy,4,6|SD,1.3,1.5", WIDE, '"SD" were read'),
        ("a,b|12.5,15.7|4.1,5.2|3.8,5.6|4.6,4.9", WIDE, "equal the sum"),
        ("y,a,b|low,3,1|mid,2,2|high,1,4|Gesamt,6,7", TABLE, '"Gesamt" equals the sum'),
        ("y,a,b|good,3,1|fair,2,2|poor,1,4", TABLE, r"levels=\['poor', 'fair', 'good'\]"),
        ("y,a,b|no,3,1|yes,2,2|Don't know,1,4", TABLE, "read as a value"),
        ("sex,y,a,b|f,no,3,1|f,yes,2,2|m,no,1,4|m,yes,2,5", TABLE, '"sex" is crossed'),
        ("Dose,A,,B,|0,1.5,2,7,8|5,3,4,9,9.5", ROWS, '"A", "B" were pooled'),
        ("dose,y|0,1.5|0,2|5,3|5,4.5", WIDE, '"dose" was read as a group'),
        ("group,value|0,1.5|5,2|20,3|-999,5", {}, r"missing=\['-999'\]"),
        ("group,value|1,1.5|2,2|9,3", {"missing": 9}, r"order=\['1', '2'\]"),
        ("group,value|low,1.5|high,2|unknown,3", {}, "stands for none"),
        ("H,L,M|3,1,2|4,2,3", WIDE, "alphabetical"),
        ("10 mg,control|3,1|4,2", WIDE, "alphabetical"),
        ("low (1 g),high (9 g),mid (3 g)|1,3,2|2,4,3", WIDE, "not the usual"),
        (beside("fate", *["dead", "alive", "dead"] * 2), {}, "censored='fate=alive'"),
        (beside("remark", "<", "", "", "<", "", ""), {}, "below='remark=<'"),
        (beside("detected", *["yes", "no", "yes"] * 2), {}, "below='detected=no'"),
        (beside("Freq", 4, 9, 2, 2, 2, 7), {}, "count='Freq'"),
        (beside("patient", 1, 2, 3, 3, 4, 5), {}, "not independent"),
        ("group,value,people|a,1,5|a,2,3|a,3,1|b,1,2|b,2,4|b,3,9", {}, "count='people'"),
        ("group,answer,n|a,no,3|a,yes,1|b,no,1|b,yes,4", {}, "value='answer' and count='n'"),
        ("group,x,value|1,u,2|1,s,101|1,u,3|2,s,110|2,s,108|2,u,7", {}, "crossed"),
        ("dose,dye,r1,r2|0,r,1,2|5,r,3,4|0,g,10,20|5,g,30,40", ROWS, "crossed"),
        ("patient,pre,post|P1,3,4|P2,5,6|P3,1,8", WIDE, "not independent"),
        ("a,b,c|4.1,5.2,6.9|3.8,5.6,7.4|4.6,4.9,6.3|4.2,5.2,6.9", WIDE, "equal the mean"),
        ("a,b|4.1,5.2|3.8,5.6|4.6,4.9|12.5,15.7", WIDE, "equal the sum"),
        ("a,b|4.1,5.2|3.8,5.6|4.6,4.9||0.4,0.35", WIDE, "below an empty row"),
        ("a,b|210,700|340,910|-999,800", WIDE, r"missing=\['-999'\]"),
        ("pain,placebo,drug|0,12,6|1,9,8|2,4,9", WIDE, "table="),
        ("group,none,mild,severe|placebo,12,6,2|drug,9,8,5", ROWS, "table="),
        ("ph,a,b|4,4.1,3.8|5,5.2,5.6|7,6.5,7.1", WIDE, "rows="),
        ("group,value|a,0|a,1+|b,2+|b,3+", {}, "grade"),
        ("group,value|1,1.5|1,2|2,3|2,5|99,2", {}, "stands for none"),
        (beside("age", 30, 41, -99, 52, 38, 44), {"adjust": "age"}, "missing="),
        ("a,b|5.551115123125783e-17,0|0.1,0.7", WIDE, "rounding noise"),
        ("a,a mean,b,b mean|1,2,4,5|3,,6,", WIDE, "look like summaries"),
        ("group,mean,sd|a,2,.1|a,3,.2|b,3,.2|b,4,.1", {"value": "mean"}, "looks like summaries"),
        ("group,hour,value|0,24,1.5|0,48,3|5,24,2|5,48,4", {}, "crossed"),
        ("high,low|3,1|4,2", WIDE, "alphabetical"),
        ("placebo,high,low|1,3,1|2,4,2", WIDE, "not the usual"),
        ("group,value|EU,1|NA,2|AS,3", {}, "read as a label"),
    ],
)
def test_suspicions(table, text, options, warning):
    with pytest.warns(DataWarning, match=warning):
        read_groups(table(text), **options)


def labelled(labels):
    return "group,value|" + "|".join(f"{x},{i}.{j}" for i, x in enumerate(labels) for j in (1, 5))


@pytest.mark.parametrize(
    "labels",
    [
        "control,5 mg,10 mg",
        "500 ug,1 mg,5 mg",
        "<5,5-10,>10",
        "control,treated",
        "mild,moderate,severe",
        "I,II,III,IV",
        "III,II,I",
        "30/12/2023,15/01/2024,02/02/2024",
        "Q4 2023,Q1 2024",
        "28-Jan,4-Feb",
        "9am,11am,1pm",
        "5x10^4,2x10^5,1x10^6",
        "none,partial,total",
        "X,Y,Z",
        "Site A,Site B,Site C",
    ],
)
def test_an_order_that_nothing_speaks_against(table, labels):
    data = read_groups(table(labelled(labels.split(","))))
    assert list(data.groups) == labels.split(",") and not data.source.notes


@pytest.mark.parametrize(
    ("labels", "suggested"),
    [
        ("5 mg,10 mg,control", "control,5 mg,10 mg"),
        ("1 g,5 mg,500 mg", "5 mg,500 mg,1 g"),
        ("1 uM,10 nM,100 nM", "10 nM,100 nM,1 uM"),
        ("day 10,day 2,week 1", "day 2,week 1,day 10"),
        ("1 mg,5 ml,10 mg", "1 mg,5 ml,10 mg"),
        ("10-19,5-9,<5", "<5,5-9,10-19"),
        ("Stage I,Stage IV,Stage II", "Stage I,Stage II,Stage IV"),
        ("1 kPa,5 Pa,500 Pa", "5 Pa,500 Pa,1 kPa"),
        ("02/02/2024,15/01/2024", "15/01/2024,02/02/2024"),
        ("blank,1,10,100", "1,10,100"),
    ],
)
def test_an_order_that_is_asked_for(table, labels, suggested):
    path = table(labelled(labels.split(",")))
    with pytest.raises(InputError, match="no clear order") as error:
        read_groups(path)
    assert error.value.tries[0].settings == {"order": suggested.split(",")}
    assert read_groups(path, ordered=False).order_from == "unordered"


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("dose,rep1,rep2|0,4.1,3.8|5,5.2,5.6", "--rows"),
        ("control,,low,|1,2,4,5|2,3,5,6", "--wide"),
        ("severity,placebo,drug|none,12,6|mild,9,8|severe,4,9|Total,25,23", "--table"),
        ("dose,0,1,2|0,12,6,2|5,9,8,5|20,4,9,10", "--table --rows"),
        ("dose,pain|0,none|0,mild|0,none|5,mild|5,severe|5,mild", "--levels none,mild,severe"),
        (
            "arm,time,event|a,5,1|a,8,0|a,9,1|b,7,1|b,20,0|b,31,1",
            "--group arm --value time --status event",
        ),
        (
            "time,status,age,ecog|5,2,61,0|8,1,70,1|9,2,55,2|7,2,48,1|20,1,66,0|31,2,59,2",
            "--group ecog --value time --status status=2",
        ),
        (
            "arm,sex,pain,Freq|a,f,no,3|a,f,yes,1|a,m,yes,2|b,f,no,1|b,m,no,4|b,m,yes,2",
            "--group arm --value pain --count Freq --levels no,yes",
        ),
        ("group,value|a,<5|a,5-10|b,>10|b,5-10", "--levels <5,5-10,>10"),
    ],
)
def test_the_likeliest_reading_comes_first(table, npi, text, first):
    lines = npi("order", table(text), status=1).stderr.splitlines()
    tries = [shlex.split(line)[1:] for line in lines if line.startswith("  npi ")]
    assert tries[0][2:] == first.split()
    assert "Warning" not in npi(*tries[0]).stderr


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("dose,mean,sd,n|0,4.1,.3,6|5,5.2,.4,6", {"group": "dose", "value": "mean"}, "raw values"),
        ("a,,,b,,|Mean,SD,N,Mean,SD,N|4,.3,6,7,.4,6", WIDE, "raw values"),
        ("group,value|a,4.1 ± 0.3|b,5 ± 1", {}, "raw values"),
        ("group,value|a,1|,2|,3|b,4|,5", {}, "Repeat the label"),
        ("group,value|a,4|a,TNTC|b,7", {}, "gives no limit"),
        ("group,value|a,4%|a,0.05|b,7%", {}, "percent sign"),
        (",r1,r2|none,4.1,3.8|low,5.2,5.6", WIDE, "looks like the groups"),
        ('[{"group": "a"}]', {}, "JSON"),
        ("<!DOCTYPE html><p>1,2", {}, "web page"),
        ("group,value,n|a,low,3|a,high,1|b,low,2|b,high,4", TABLE, "use count= and not table="),
    ],
)
def test_refusals(table, text, options, message):
    with pytest.raises(InputError, match=message):
        read_groups(table(text), **options)


def test_a_survey_of_text_with_extra_header_rows(table):
    text = 'Q1,Q2|Your year?,Do you agree?|"{""Id"":1}","{""Id"":2}"|first,no|first,yes|last,yes'
    data = read_groups(table(text), group="Q1", value="Q2", levels="no,yes")
    assert groups(data) == [("first", [1, 2]), ("last", [2])]


def test_a_subject_who_recurs_among_very_many(table):
    rows = "|".join(f"s{i % 1999},{i // 1000},{i / 7}" for i in range(2000))
    with pytest.warns(DataWarning, match="1 of the entries"):
        read_groups(table("subject,group,value|" + rows))


def test_advice_names_the_command_that_takes_its_option(npi):
    said = npi("cutoffs", CASES / "stacked_analytes.csv").stderr
    assert "--where analyte=urea, or" in said and "--by analyte (in npi order)" in said


def test_a_flag_among_markers_is_pointed_out(table):
    with pytest.warns(DataWarning, match="censoring flag"):
        read_markers(table("group,event,A|1,1,2.5|1,0,3|2,1,5|2,1,6"))


def test_clean_random_tables_seldom_draw_a_warning(table):
    rng, warned = np.random.default_rng(1), 0
    draws = [lambda n: rng.normal(5, 1, n).round(1), lambda n: rng.integers(1, 6, n), rng.random]
    draws += [lambda n: rng.poisson(3, n), lambda n: rng.lognormal(3, 1, n).round()]
    for trial in range(200):
        block = draws[trial % 5]((rng.choice([3, 5, 12]), 3)).tolist()
        text = "low,medium,high|" + "|".join(",".join(map(str, row)) for row in block)
        warned += bool(read_groups(table(text), wide=True).source.warnings)
    assert warned <= 2


def test_other_peoples_files_draw_no_warning_once_their_columns_are_named(real):
    roles = {"event": "status", "below_limit": "below", "count": "count"}
    roles |= dict.fromkeys(["temperature", "contact", "supp"], "by")
    for path in real.glob("*.csv"):
        names = path.read_text().splitlines()[0].split(",")
        options = {roles[name]: name for name in names if name in roles}
        assert not read_groups(path, **options).source.warnings
        assert len(read_groups(path).source.warnings) == len(options)
