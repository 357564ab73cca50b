"""Flags, made from the options' definitions, and the voice in which a command speaks."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from npi_core.errors import Caution, InputError
from npi_core.inputs.options import OPTIONS, Options, on
from npi_core.text import visible
from npi_tools import voices

PATH = click.Path(path_type=Path)


class Command(click.Command):
    """Words errors as flags, and the settings that they suggest as whole commands."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise error.worded(voice()) from None


def voice() -> voices.Terminal:
    ctx = click.get_current_context()
    start, kept = ["npi", ctx.command.name or ""], {}
    for parameter in ctx.command.params:
        name = parameter.name or ""
        if not _typed(name):
            continue
        setting = ctx.params.get(name, True)
        if not isinstance(parameter, click.Option):
            start.append(setting)
        elif name in OPTIONS:
            kept[name] = voices.words(name, setting)
        else:
            kept[name] = []
            for item in setting if parameter.multiple else [setting]:
                words = [] if parameter.is_flag else item if parameter.nargs > 1 else [item]
                kept[name] += [parameter.opts[0], *map(str, words)]
    return voices.Terminal(start, kept, [p.name or "" for p in ctx.command.params])


def given(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that were typed."""
    return {k: list(v) if isinstance(v, tuple) else v for k, v in settings.items() if _typed(k)}


def options(settings: Mapping[str, Any]) -> Options:
    return Options.of(given(settings))


def _typed(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def offer(*topics: str, markers: bool = False) -> Callable:
    """Give a command the options on these topics. With ``markers``, --value may be repeated."""
    return combine(*(_flag(name, markers and name == "value") for name in on(*topics)))


def _flag(name: str, repeats: bool) -> Callable:
    option = OPTIONS[name]
    repeats = repeats or option.repeats
    kind = {"metavar": option.metavar, "multiple": repeats} if option.metavar else {"is_flag": True}
    text = option.help + " Repeatable." * repeats
    return click.option(voices.flag(name), name, help=text, callback=_check, **kind)


def _check(ctx: click.Context, parameter: click.Parameter, setting: Any) -> Any:
    """Refuse a bad setting as a usage error, but keep it as it was typed."""
    try:
        Options.of({parameter.name or "": setting})
    except InputError as error:
        raise click.UsageError(visible(str(error.worded(voices.Terminal()))), ctx) from None
    return setting


def combine(*decorators: Callable) -> Callable:
    def decorate(command: Callable) -> Callable:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _go_offline(ctx: click.Context, option: click.Parameter, setting: bool) -> None:
    if setting:
        os.environ["NPI_OFFLINE"] = "1"  # which the notebooks' kernels inherit


file = click.argument("data", metavar="FILE")
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
force = click.option("--force", is_flag=True, help="Replace the output if it exists.")
listing = combine(
    as_json,
    click.option("--csv", "as_csv", is_flag=True, help="Write CSV."),
    click.option("--out", type=PATH, metavar="FILE", help="Write to a .csv or .json file."),
    click.option("--top", type=click.IntRange(min=1), metavar="N", help="Keep the best N rows."),
    force,
)
offline = click.option(
    "--offline",
    is_flag=True,
    expose_value=False,
    callback=_go_offline,
    help="Do not try to download the third-party data.",
)


def renderer(default: str) -> Callable:
    choices = click.Choice(["auto", "quarto", "builtin"])
    return click.option(
        "--renderer", type=choices, default=default, show_default=True, help="auto prefers Quarto."
    )


def note(*messages: str) -> None:
    for message in filter(None, messages):
        kind = "Warning" if isinstance(message, Caution) else "Note"
        click.echo(f"{kind}: {visible(voice().word(message))}", err=True)
