"""One definition of each option, and one error worded for each front end."""

import inspect
import pickle
import shlex

import pytest
from conftest import ROOT

from npi_core import InputError, ordering, rank_orderings
from npi_core.errors import Message, Try, Use
from npi_core.inputs.keywords import OrderingKeywords, RankKeywords
from npi_core.inputs.options import OPTIONS, Options
from npi_tools import voices
from npi_tools.pages import load_study
from npi_tools.publish import notebooks, single

ERROR = InputError(
    Message(Use("work_limit"), " is too low for --x."),
    *("Use ", Use("order", ["a b", "c"]), "."),
    tries=[Try({"group": "my arm", "value": None}), Try({"wide": True}, "If it is wide")],
)


def test_each_front_end_words_an_error_in_its_own_way():
    typed = {"value": ["--value", "x"], "as_json": ["--json"]}
    terminal = voices.Terminal(["npi", "order", "a.csv"], typed)
    assert str(ERROR.worded(terminal)).splitlines() == [
        '--work-limit is too low for --x. Use --order "a b,c".',
        '  npi order a.csv --group "my arm" --json',
        "If it is wide:",
        "  npi order a.csv --wide --value x --json",
    ]
    assert "Use order=['a b', 'c'].\n  group='my arm'\n" in str(ERROR)
    assert "the parameter work_limit is" in str(ERROR.worded(voices.Notebook())).lower()
    assert str(pickle.loads(pickle.dumps(ERROR))) == str(ERROR)


def test_a_command_suggests_only_what_it_offers():
    assert "wide" not in str(ERROR.worded(voices.Terminal(["npi"], {}, ["group", "value"])))


@pytest.mark.parametrize("word", ["a,b", "A < B", "it's", "#1", "@x", "a;b&c", "(n)", "5 %", "é ж"])
def test_commands_use_the_quoting_that_every_shell_shares(word):
    assert voices.line(["npi", word]) == f'npi "{word}"'
    assert shlex.split(voices.line([word]), comments=True) == [word]


def test_arguments_are_listed_and_checked():
    assert {"where", "status", "next", "by"} <= set(inspect.signature(ordering).parameters)
    assert OPTIONS["by"].help in ordering.__doc__
    with pytest.raises(TypeError, match="ordr"):
        ordering([[1], [2]], ordr=["X1", "X2"])


def test_settings_mean_the_same_however_they_are_written():
    typed = Options.of({"where": "a=b=c", "levels": 'x, "y,z"', "wide": "true", "at": "1,2.5"})
    assert typed == Options.of(
        {"where": {"a": "b=c"}, "levels": ["x", "y,z"], "wide": True, "at": (1, 2.5)}
    )


def test_a_bad_setting_is_a_usage_error(npi):
    assert "--next must be a whole" in npi("order", "x.csv", "--next", "0", status=2).stderr


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/[13]*.ipynb")), ids=lambda p: p.stem)
def test_notebooks_offer_the_reading_options(path):
    wanted = {"where", "missing", "levels", "count", "rows", "table"}
    assert wanted <= set(single.declared(notebooks.read(path)))


def test_a_saved_notebooks_own_variables_are_not_options():
    cells = ["data = None\nties = None", "rows = [1, 2]\nnext = 3"]
    study = load_study("three-groups", {"In": cells, "data": None, "rows": [1, 2], "next": 3})
    assert study.is_paper


@pytest.mark.parametrize(
    ("function", "keywords"), [(ordering, OrderingKeywords), (rank_orderings, RankKeywords)]
)
def test_editors_are_shown_every_keyword(function, keywords):
    parameters = set(inspect.signature(function).parameters)
    assert set(keywords.__annotations__) == parameters - {"groups", "ties"}
