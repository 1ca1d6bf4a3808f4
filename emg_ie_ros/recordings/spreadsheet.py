"""Names in CSV files that stay text when a spreadsheet opens them."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_cell(name: str) -> str:
    """`name`, with an apostrophe in front if a spreadsheet would run it as a formula."""
    return f"'{name}" if _needs_guard(name) else name


def from_cell(cell: str) -> str:
    """The name that `as_cell` turned into `cell`."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(name: str) -> bool:
    return name.lstrip("' ").startswith(_FORMULA_STARTS)
