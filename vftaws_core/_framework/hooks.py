"""The hooks. Each returns what a plugin offers for one role, and imports nothing heavy."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Literal, get_args

import attrs
import pluggy

hookspec = pluggy.HookspecMarker("vftaws")
hookimpl = pluggy.HookimplMarker("vftaws")


@attrs.frozen
class Offer:
    """A strategy, a space or a file format under a `name`. A format's name is its extension.

    `target` is its class, or "module:Class" to import it on first use. The class of a strategy or of a
    format is called with no arguments. The target of an analysis is its function.
    An offer that `gives_way` leaves its name to any other of that name, and stays as "package:name".
    """

    name: str
    target: str | Callable[..., object]
    summary: str = ""
    gives_way: bool = attrs.field(default=False, kw_only=True)


#: What a space can lie on: nothing but plain coordinates or lon/lat, or the file that the argument of `place`
#: with that name gives.
Ground = Literal["plane", "lonlat", "region", "obstacles", "terrain"]


@attrs.frozen
class Option:
    """A keyword of a space's own, such as "wall_height", which the command line then has as `--wall-height`.

    `parse` makes its value of text. Giving an option that `chooses` prefers its space to the others that
    serve the same ground. If it `moves_sites`, a note says how many it moved.
    """

    name: str
    help: str = ""
    metavar: str | None = attrs.field(default=None, kw_only=True)
    parse: Callable[[str], object] = attrs.field(default=str, kw_only=True)
    choices: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    chooses: bool = attrs.field(default=False, kw_only=True)
    moves_sites: bool = attrs.field(default=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not (self.name.isidentifier() and self.name.islower()):
            raise ValueError(
                f"an option's name is a lower-case keyword like 'wall_height', not {self.name!r}"
            )


@attrs.frozen
class SpaceOffer(Offer):
    """A space that declares its own `options`, and the grounds that it `serves` without being named."""

    serves: tuple[Ground, ...] = attrs.field(default=(), kw_only=True)
    options: tuple[Option, ...] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.serves, tuple | list) or not set(self.serves) <= set(get_args(Ground)):
            raise ValueError(f"serves must be a tuple of some of {get_args(Ground)}, not {self.serves!r}")
        if not isinstance(self.options, tuple | list) or not all(
            isinstance(it, Option) for it in self.options
        ):
            raise TypeError(f"options must be a tuple of Options, not {self.options!r}")


class Hooks:
    @hookspec
    def vftaws_construction(self) -> Iterable[Offer]:
        """Offer `Construction`s."""
        return ()

    @hookspec
    def vftaws_decompose_space(self) -> Iterable[Offer]:
        """Offer `Decomposer`s."""
        return ()

    @hookspec
    def vftaws_project_to_separator(self) -> Iterable[Offer]:
        """Offer `Projector`s."""
        return ()

    @hookspec
    def vftaws_base_spanner(self) -> Iterable[Offer]:
        """Offer `BaseSpanner`s."""
        return ()

    @hookspec
    def vftaws_design(self) -> Iterable[Offer]:
        """Offer `Designer`s."""
        return ()

    @hookspec
    def vftaws_thin(self) -> Iterable[Offer]:
        """Offer `Thinner`s."""
        return ()

    @hookspec
    def vftaws_verify(self) -> Iterable[Offer]:
        """Offer `Verifier`s."""
        return ()

    @hookspec
    def vftaws_analysis(self) -> Iterable[Offer]:
        """Offer `Analysis` functions."""
        return ()

    @hookspec
    def vftaws_warm_up(self) -> Iterable[Offer]:
        """Offer functions without arguments that call all the plugin's kernels, for `vftaws compile`."""
        return ()

    @hookspec
    def vftaws_space(self) -> Iterable[Offer]:
        """Offer `Space` classes, to the command line and to saved files."""
        return ()

    @hookspec
    def vftaws_read_sites(self) -> Iterable[Offer]:
        """Offer `Reader`s of sites, each under an extension such as ".gpx"."""
        return ()

    @hookspec
    def vftaws_read_links(self) -> Iterable[Offer]:
        """Offer `Reader`s of links, each under an extension."""
        return ()

    @hookspec
    def vftaws_write(self) -> Iterable[Offer]:
        """Offer `Writer`s, each under an extension."""
        return ()
