"""The flags that the installed spaces declare."""

from __future__ import annotations

import click

from vftaws_core.plugin import Option
from vftaws_core.tools.spaces import space_options


class SpaceCommand(click.Command):
    """A command with a flag for each option of a space, after --space-option.

    Where the command has a flag or a value of the same name, that stays, and --space-option gives the other.
    """

    _own: list[click.Parameter]
    _all: list[click.Parameter]
    _options: list[Option]  # those that `_all` has flags for

    @property
    def params(self) -> list[click.Parameter]:
        if (options := space_options()) != self._options:  # click changes the list in place, so it is kept
            taken = {name for it in self._own for name in (it.name, *it.opts)} | {"--help"}
            flags = [it for it in map(_flag, options) if taken.isdisjoint((it.name, *it.opts))]
            at = 1 + [it.name for it in self._own].index("space_options")
            self._options, self._all = options, [*self._own[:at], *flags, *self._own[at:]]
        return self._all

    @params.setter
    def params(self, own: list[click.Parameter]) -> None:
        self._own = self._all = own
        self._options = []


def given_to_spaces() -> dict[str, str]:
    """The values of those flags in the running command, by keyword."""
    return dict(click.get_current_context().meta.get(__name__, {}))


def _remember(context: click.Context, flag: click.Parameter, text: str | None) -> None:
    if text is not None:
        context.meta.setdefault(__name__, {})[flag.name] = text


def _flag(option: Option) -> click.Option:
    return click.Option(
        [f"--{option.name.replace('_', '-')}"],
        type=click.Choice(option.choices) if option.choices else str,
        metavar=option.metavar,
        help=option.help,
        hidden=not option.help,
        expose_value=False,
        callback=_remember,
    )
