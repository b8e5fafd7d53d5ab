"""Numbers as text, and names from users' files made harmless in each output format."""

import math
import re
import unicodedata

_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "*": "$^*$", "×": r"$\times$", "±": r"$\pm$", "–": "--", "−": "$-$"},
    **{"ε": r"$\epsilon$", "β": r"$\beta$", "λ": r"$\lambda$", "ζ": r"$\zeta$", "δ": r"$\delta$", "≤": r"$\le$"},
    **{"Ā": r"$\bar{A}$", "₀": "$_0$", "σ": r"$\sigma$", "ᵀ": "$^T$"},
}


def printable(text: str) -> str:
    """Control characters, such as a terminal's escapes and line breaks, spelled out."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp") else char for char in text
    )


def markdown(text: str) -> str:
    text = re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.)", r"\\\1", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def latex(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in printable(text))


def spreadsheet(value: object) -> object:
    """A spreadsheet would run text that starts like a formula. An apostrophe in front keeps it text."""
    if not isinstance(value, str):
        return value
    value = printable(value)
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def figure(value: float | None, digits: int = 3) -> str:
    """To `digits` significant digits, with an exponent only where that is shorter to read."""
    if value is None or not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e6:
        return brief(value)
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def brief(value: float | None) -> str:
    """Two digits and a short exponent, such as 8.6e4."""
    if value is None or value == 0 or 0.1 <= abs(value) < 100:
        return figure(value, 2)
    mantissa, _, exponent = f"{value:.1e}".partition("e")
    return f"{mantissa}e{int(exponent)}"


def count(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return f"{figure(seconds * 1e3)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"
