"""A command's table, as a notebook shows it."""

from collections.abc import Iterable, Sequence
from html import escape


def html_table(
    rows: Iterable[Sequence[str]],
    heading: Sequence[str] = (),
    right: Sequence[int] = (),
    notes: Iterable[str] = (),
) -> str:
    """What `_repr_html_` returns. `right` lists the columns of numbers. All text stays text."""

    def row(cells: Sequence[str], tag: str) -> str:
        sides = ("right" if column in right else "left" for column in range(len(cells)))
        parts = (
            f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{row(heading, 'th')}</thead>" if heading else ""
    body = "".join(row(cells, "td") for cells in rows)
    after = "".join(f"<p>{escape(note)}</p>" for note in notes)
    # These classes keep Jupyter from taking a user's $ for mathematics.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<table>{head}<tbody>{body}</tbody></table>{after}</div>"
