"""Make the commands that the reader suggests fit the one that was typed."""

import re
import shlex
from typing import Any

import click
from click.core import ParameterSource

from npi_core.errors import InputError

_SUGGESTION = re.compile(r"(?m)^  npi order (.*?)(    #.*)?$")
_SETTLED_BY_IT = {"group", "value", "wide", "sheet", "decimal", "encoding"}


class ReadingCommand(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise InputError(_SUGGESTION.sub(lambda m: _retyped(ctx, m), str(error))) from None


def typed(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def _retyped(ctx: click.Context, suggestion: re.Match) -> str:
    start = [ctx.command.name or "", *filter(None, [ctx.params.get("name")])]
    kept: list[str] = []
    for option in ctx.command.params:
        name, flag = option.name or "", option.opts[0]
        if isinstance(option, click.Option) and typed(name) and name not in _SETTLED_BY_IT:
            for setting in ctx.params[name] if option.multiple else [ctx.params[name]]:
                words = [] if option.is_flag else setting if option.nargs > 1 else [setting]
                kept += [flag, *map(str, words)]
    parts = ["  npi", shlex.join(start), suggestion[1], shlex.join(kept)]
    return " ".join(filter(None, parts)) + (suggestion[2] or "")
