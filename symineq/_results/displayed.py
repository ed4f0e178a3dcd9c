"""`Displayed`: how `print`, IPython, Jupyter and `sympy.latex` reach a result."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symineq._display.style import Sheet, Style


class Displayed:
    """The display code loads on first use, so that it adds nothing to the time of an import."""

    __slots__ = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # IPython prefers a class's own `__repr__` to a `_repr_pretty_` that it only inherits.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _sheet(self, style: "Style") -> "Sheet":
        """What it shows. Showing a result never starts a search."""
        raise NotImplementedError

    def __repr__(self) -> str:
        """For a dataclass with ``repr=False``: the usual text, but abridged."""
        from symineq._display.abridging import brief_fields

        return brief_fields(self)

    def __str__(self) -> str:
        from symineq._display.text import TEXT

        return TEXT.render(self._sheet(TEXT))

    def _latex(self, printer: object = None) -> str:
        from symineq._display.latex import LATEX

        return LATEX.render(self._sheet(LATEX))

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex()}$"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        for index, line in enumerate(str(self).split("\n")):
            if index:
                printer.break_()
            printer.text(line)


def brief(value: object) -> str:
    """As `repr`, but abridged, and for integers of any length."""
    from symineq._display import abridging

    return abridging.brief(value)
