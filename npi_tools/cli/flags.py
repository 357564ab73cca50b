"""Flags, made from the options' definitions, and the voice in which a command speaks."""

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from npi_core.errors import Caution, InputError
from npi_core.inputs.options import OPTIONS, Options, on
from npi_core.text import visible
from npi_tools import voices
from npi_tools.reading.listing import Unsettled

PATH = click.Path(path_type=Path)


class Command(click.Command):
    """Words errors as flags, and asks about a file's columns if the options leave them open."""

    def __init__(self, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **settings)
        if any(parameter.name == "data" for parameter in self.params):
            text = "Never ask questions, even in a terminal."
            option = click.Option(["--no-input"], is_flag=True, expose_value=False, help=text)
            self.params.append(option)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            except Unsettled:
                answers = _ask(ctx) if _can_ask(ctx) else {}
                if not answers:
                    raise
        except InputError as error:
            raise error.worded(voice()) from None
        return self._run_again(ctx, voice().command(answers))

    def _run_again(self, ctx: click.Context, words: list[str]) -> Any:
        """Run the very command that is printed, so that it is sure to repeat the analysis."""
        click.echo(err=True)
        with self.make_context(ctx.info_name, words[2:], ctx.parent) as completed:
            try:
                return super().invoke(completed)
            except InputError as error:
                raise error.worded(voice()) from None
            finally:
                command = visible(voices.line(words))
                click.echo(f"\nTo repeat this without the questions:\n  {command}", err=True)


def _can_ask(ctx: click.Context) -> bool:
    """Someone must be there to see the questions, and the file must bear reading again."""
    data = ctx.params.get("data")
    if _typed("no_input") or data in (None, "-") or not Path(data).is_file():
        return False
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def _ask(ctx: click.Context) -> dict[str, Any]:
    from npi_tools.cli.questions import Interview

    typed = given(ctx.params) | dict(ctx.params.get("extra", ()))
    typed = {name: setting for name, setting in typed.items() if name in OPTIONS}
    offered = voice().offered
    if ctx.command.name == "run":  # where each notebook takes only some of the options
        from npi_tools.publish import notebooks, single

        offered = single.declared(notebooks.read(single.locate(ctx.params["name"])))
    interview = Interview(ctx.params["data"], typed, offered, ctx.command.name != "rank")
    return interview.conduct(voice())


def voice() -> voices.Terminal:
    """The command that is running, as it was typed."""
    ctx = click.get_current_context()
    start = ["npi", ctx.command.name or ""]
    typed = {}
    for parameter in ctx.command.params:
        name = parameter.name or ""
        if not _typed(name):
            continue
        setting = ctx.params.get(name, True)
        if not isinstance(parameter, click.Option):
            start.append(setting)
        elif name in OPTIONS:
            typed[name] = voices.words(name, setting)
        else:
            typed[name] = _words(parameter, setting)
    offered = [parameter.name or "" for parameter in ctx.command.params]
    return voices.Terminal(start, typed, offered)


def _words(option: click.Option, setting: Any) -> list[str]:
    flag = option.opts[0]
    if option.is_flag:
        return [flag]
    words = []
    uses = setting if option.multiple else [setting]
    for use in uses:
        arguments = use if option.nargs > 1 else [use]
        words += [flag, *map(str, arguments)]
    return words


def given(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that were typed."""
    return {
        name: list(setting) if isinstance(setting, tuple) else setting
        for name, setting in settings.items()
        if _typed(name)
    }


def options(settings: Mapping[str, Any]) -> Options:
    return Options.of(given(settings))


def _typed(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def offer(*topics: str, markers: bool = False) -> Callable:
    """Give a command the options on these topics. With ``markers``, --value may be repeated."""
    decorators = [_flag(name, repeats=markers and name == "value") for name in on(*topics)]
    return combine(*decorators)


def _flag(name: str, repeats: bool) -> Callable:
    option = OPTIONS[name]
    repeats = repeats or option.repeats
    kind: dict[str, Any] = {"is_flag": True}
    if option.metavar:
        kind = {"metavar": option.metavar, "multiple": repeats}
    text = f"{option.help} Repeatable." if repeats else option.help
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
